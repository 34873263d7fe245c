# DRBD 8 on two Debian machines: loligo run job.yaml HOST HOST
roles: [[drbd.0], [drbd.1]]
openstack: [volumes: {count: 1, size: 1}]
tasks:
- install: {packages: [drbd-utils, fio, lvm2, iptables]}
- dmesg:
- scratch: {volumes: {disk0: 128M}}
- render:
    path: /etc/drbd.d/r0.res
    sudo: true
    text: |
      resource r0 {
        device minor 1;
        meta-disk internal;
        net { protocol C; }
        {{#types.drbd}}
        on {{hostname}} { address {{address}}:7789; disk {{env.LOLIGO_SCRATCH_DISK0}}; }
        {{/types.drbd}}
      }
- exec: {all-hosts: [modprobe drbd, "sed -i 's/usage-count yes/usage-count no/' /etc/drbd.d/global_common.conf"]}
- watch:
    command: drbdsetup events2 all
    sudo: true
    forbid: ['disk:Failed', 'connection:ProtocolError', 'connection:NetworkFailure']
- wait_for: 'exists -'

# DRBD 8 passes through disk:Failed when it detaches.
- cleanup: [watch.allow: 'disk:Failed', exec: {all-hosts: [drbdadm down r0]}]

# Bring it up, with no first sync.
- exec: {all-hosts: [drbdadm create-md --force r0, drbdadm up r0]}
- wait_for: {patterns: ['connection:Connected'], timeout: 120}
- exec: {drbd.0: [drbdadm new-current-uuid --clear-bitmap r0/0]}
- wait_for: 'peer-disk:UpToDate'
- exec: {drbd.0: [drbdadm primary r0]}

# Cut the link and mend it, under load.
- sequential:
  - daemon:
      drbd.0:
        command: fio --name=load --filename=/dev/drbd1 --rw=randwrite --direct=1 --rate_iops=20 --time_based --runtime=1h
        sudo: true
        ready: Starting
  - watch.allow: 'connection:NetworkFailure'
  - partition: {between: [drbd.0, drbd.1], ports: [7789]}
  - wait_for: {patterns: ['connection:Connecting'], timeout: 120}
  - sleep: {duration: 5}
  - heal:
  - wait_for: {patterns: ['replication:Sync(Source|Target)'], timeout: 120}
  - watch.forbid: 'connection:NetworkFailure'
  - wait_for: {patterns: ['replication:Established'], timeout: 300}
- exec: {all-hosts: ['drbdadm dstate r0 | grep -x UpToDate/UpToDate']}
