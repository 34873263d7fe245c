openstack:
- volumes: {count: 2, size: 2}
