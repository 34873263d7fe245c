# loligo run --cloud local --teardown job.yaml
roles: [[server.0], [client.0]]
tasks:
- web_server: {role: server.0, port: 8123}
- web_server.check: {text: hello}
- exec:
    client.0: ['python3 -c "import urllib.request as r; r.urlopen(\"http://$LOLIGO_ADDRESS_SERVER_0:8123/\")"']
