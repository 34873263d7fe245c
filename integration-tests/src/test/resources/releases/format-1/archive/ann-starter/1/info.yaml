description: starter/{cluster size/large test}
job_id: '1'
name: ann-2026-12-21_02:46:38-starter-main-distro-default-openstack
owner: ann@lab
pid: 25071
cluster:
  ubuntu@127.76.1.1:44555:
    roles:
    - server.0
  ubuntu@127.76.1.2:40577:
    roles:
    - client.0
archive:
  init: /srv/loligo/local-cloud/instances/38bf81cd-5005-47bc-b88f-f22625c712fd/home/cephtest/archive
