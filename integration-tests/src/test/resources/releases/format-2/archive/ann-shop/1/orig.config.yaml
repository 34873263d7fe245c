name: ann-2026-12-25_00:45:28-shop-main-distro-default-openstack
user: ann
timestamp: 2026-12-25_00:45:28
branch: main
suite: shop
suite_relpath: qa
machine_type: openstack
priority: 1000
seed: 9576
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
- script:
    server.0: |
      [ $CACHE = off ] || bug='<failure message="stale read"/>'
      echo "<testsuite><testcase name='put' time='0.5'/><testcase name='get'>${bug:-}</testcase></testsuite>" >archive/junit.xml
      echo "ops 1200" >>"$LOLIGO_METRICS"
  name: tests
teuthology:
  fragments_dropped: []
  meta: {}
  postmerge: []
env:
  CACHE: 'off'
roles:
- - server.0
reports:
- junit.xml
metrics:
  ops:
    better: higher
flavor: default
suite_path: /srv/ann/shop
loligo_tested:
  project: shop
  revision: r1
job_id: '1'
description: shop/{cache/off test}
owner: ann@lab
archive_path: /srv/loligo/archive/ann-2026-12-25_00:45:28-shop-main-distro-default-openstack/1
