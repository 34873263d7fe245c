description: starter/{cluster size/small test}
job_id: '2'
name: ann-2026-12-21_02:46:38-starter-main-distro-default-openstack
owner: ann@lab
pid: 25071
cluster:
  ubuntu@127.76.1.3:41983:
    roles:
    - server.0
  ubuntu@127.76.1.4:43131:
    roles:
    - client.0
archive:
  init: /srv/loligo/local-cloud/instances/7a5eed76-51c8-4189-909e-3bb83884f780/home/cephtest/archive
