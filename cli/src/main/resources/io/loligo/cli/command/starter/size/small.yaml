openstack:
- volumes: {count: 1, size: 1}
