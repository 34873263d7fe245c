#!/bin/sh -e
dd if=/dev/urandom of="$CEPH_MNT/data" bs=1M count=16 conv=fsync status=none
sha256sum <"$CEPH_MNT/data" >"$CEPH_MNT/sum"
sync "$CEPH_MNT/sum"
echo written
