meta:
- desc: Two nodes with a volume of 1 GB each.
roles:
- [server.0]
- [client.0]
openstack:
- volumes: {count: 1, size: 1}
