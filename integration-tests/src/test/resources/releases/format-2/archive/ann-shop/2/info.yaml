attempt: 1
description: shop/{cache/on test}
job_id: '2'
name: ann-2026-12-25_00:45:28-shop-main-distro-default-openstack
owner: ann@lab
pid: 21997
run_id: 2zrm04tz62ite
cluster:
  ubuntu@127.76.1.1:44093:
    roles:
    - server.0
archive:
  init: /srv/loligo/local-cloud/instances/398e0094-b4a0-4eb8-840f-7dd20e1c5494/home/cephtest/archive
