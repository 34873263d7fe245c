meta:
- desc: Three nodes with two volumes of 2 GB each.
roles:
- [server.0]
- [server.1]
- [client.0]
openstack:
- volumes: {count: 2, size: 2}
