# Three members of etcd and a client. The tests run once on the whole cluster, and again after one member is killed.
roles:
- [etcd.0]
- [etcd.1]
- [etcd.2, client.0]
openstack:
- machine: {ram: 2000, disk: 10, cpus: 1}
env:
  WRITES: 200
reports: ['*.xml']
metrics:
  writes_per_second: {better: higher}
tasks:
- script:
    all: |
      if ! command -v etcd || ! command -v pytest-3; then
        sudo -n apt-get update -q
        sudo -n env DEBIAN_FRONTEND=noninteractive apt-get install -qy etcd-server python3-pytest
      fi
  name: install packages
- copy:
    etcd: {../start-member: bin/}
    client.0: {../tests: tests}
- daemon:
    etcd: $TESTDIR/bin/start-member
- script:
    client.0: pytest-3 tests/test_healthy.py --junitxml=archive/healthy.xml
  name: test three members
- daemon.kill: [etcd.0]
- script:
    client.0: pytest-3 tests/test_degraded.py --junitxml=archive/degraded.xml
  name: test two members
