# loligo run --cloud local --teardown docs/examples/own-tasks/job.yaml
roles:
- [server.0]
- [client.0]
tasks:
- motd: {role: server.0, text: under test}
- exec:
    server.0: [grep 'under test' motd]
