# loligo run job.yaml HOST HOST HOST
roles:
- [mon.0, mds.0, osd.0]
- [mon.1, osd.1]
- [mon.2, client.0]
tasks:
- install:
- ceph:
- ceph-fuse: [client.0]
- workunit: {clients: {all: [write.sh]}}
- ceph.restart: [osd.0]
- workunit: {clients: {all: [read.sh]}}
