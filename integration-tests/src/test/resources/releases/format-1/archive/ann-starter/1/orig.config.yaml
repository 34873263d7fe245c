name: ann-2026-12-21_02:46:38-starter-main-distro-default-openstack
user: ann
timestamp: 2026-12-21_02:46:38
branch: main
suite: starter
suite_relpath: qa
machine_type: openstack
priority: 1000
seed: 9463
no_nested_subset: false
sleep_before_teardown: 0
kernel:
  branch: distro
  kdb: 1
  sha1: distro
overrides:
  admin_socket:
    branch: main
  ceph:
    conf:
      mgr:
        debug mgr: 10
        debug ms: 1
      mon:
        debug mon: 5
        debug ms: 1
      osd:
        debug ms: 1
        debug osd: 5
    flavor: default
    log-ignorelist: []
  install:
    ceph:
      flavor: default
  workunit: {}
tasks:
- exec:
    client.0:
    - echo broken; false
- exec:
    server.0:
    - echo hello | dd of=$LOLIGO_VOLUME_0 conv=notrunc,fsync
    - head -c 5 $LOLIGO_VOLUME_0 | grep hello
    client.0:
    - echo "the server is at $LOLIGO_ADDRESS_SERVER_0" >$TESTDIR/archive/note
teuthology:
  fragments_dropped: []
  meta: {}
  postmerge: []
roles:
- - server.0
- - client.0
openstack:
- volumes:
    count: 2
    size: 2
flavor: default
suite_path: /srv/ann/starter
job_id: '1'
description: starter/{cluster size/large test}
owner: ann@lab
archive_path: /srv/loligo/archive/ann-2026-12-21_02:46:38-starter-main-distro-default-openstack/1
