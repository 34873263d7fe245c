#!/bin/sh -e
dd if="$CEPH_MNT/data" bs=1M iflag=direct status=none | sha256sum | cmp - "$CEPH_MNT/sum"
echo read back
