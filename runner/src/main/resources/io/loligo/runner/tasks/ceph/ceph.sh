# $CLUSTER is the cluster's name.
admin() { timeout 120 ceph --cluster "$CLUSTER" "$@"; }
keyring=/etc/ceph/$CLUSTER.keyring
cluster_log=/var/log/ceph/$CLUSTER.log

# Retries a command every second, for up to $1 seconds. Only a last attempt after the timeout shows its output.
within() {
    local end=$((SECONDS + $1))
    shift
    until "$@" >/dev/null 2>&1; do
        [ $SECONDS -lt $end ] || { "$@"; return; }
        sleep 1
    done
}

# Creates Ceph's directories on this node, and writes standard input as the cluster's configuration.
claim_node() {
    command -v ceph-authtool >/dev/null || { echo "Ceph is not installed. Put an 'install' task first." >&2; return 1; }
    if [ -e "/etc/ceph/$CLUSTER.conf" ] || compgen -G "/var/lib/ceph/*/$CLUSTER-*" >/dev/null; then
        echo "This node has a Ceph cluster called $CLUSTER already, and that is left alone." >&2
        return 1
    fi
    note_undo "$1" <<<"rm -rf /etc/ceph/$CLUSTER.{conf,keyring,monmap,client.*.keyring} /var/lib/ceph/*/$CLUSTER-* /var/{log,run}/ceph/$CLUSTER[.-]*"
    mkdir -p /etc/ceph /var/log/ceph /var/run/ceph
    chmod 1777 /var/log/ceph /var/run/ceph
    cat >"/etc/ceph/$CLUSTER.conf"
    chmod 644 "/etc/ceph/$CLUSTER.conf"
}

# Creates the keyring and the monitor map, and prints them for the other nodes. Arguments: the fsid, then each monitor's
# id and addresses.
found_cluster() {
    local fsid=$1 monitors=()
    shift
    while [ $# -gt 0 ]; do monitors+=(--addv "$1" "$2"); shift 2; done
    {
        ceph-authtool --create-keyring "$keyring" --gen-key -n mon. --cap mon 'allow *'
        ceph-authtool "$keyring" --gen-key -n client.admin --cap mon 'allow *' --cap osd 'allow *' --cap mds 'allow *' --cap mgr 'allow *'
        monmaptool --create --clobber --fsid "$fsid" "${monitors[@]}" "/etc/ceph/$CLUSTER.monmap"
    } >&2
    # Workunits run as the login user, who must be able to read the keyring.
    chmod 644 "$keyring"
    tar -C /etc/ceph -cf - "$CLUSTER.keyring" "$CLUSTER.monmap" | base64
}

join_cluster() { base64 -d | tar -C /etc/ceph -xpf -; }

make_mon() {
    mkdir -p "/var/lib/ceph/mon/$CLUSTER-$1"
    ceph-mon --cluster "$CLUSTER" --mkfs -i "$1" --monmap "/etc/ceph/$CLUSTER.monmap" --keyring "$keyring"
}

make_keyed() {
    local directory=/var/lib/ceph/$1/$CLUSTER-$2 name=$1.$2
    shift 2
    mkdir -p "$directory"
    within 300 admin auth get-or-create "$name" "$@" -o "$directory/keyring"
}

make_mgr() { make_keyed mgr "$1" mon 'allow profile mgr' osd 'allow *' mds 'allow *'; }

make_mds() { make_keyed mds "$1" mon 'allow profile mds' mgr 'allow profile mds' osd 'allow *' mds allow; }

make_client() {
    within 300 admin auth get-or-create "client.$1" mon 'allow rw' mgr 'allow r' osd 'allow rwx' mds allow -o "/etc/ceph/$CLUSTER.client.$1.keyring"
    chmod 644 "/etc/ceph/$CLUSTER.client.$1.keyring"
}

# Arguments: the OSD's id and its device. With no device, BlueStore uses a sparse file.
make_osd() {
    local directory=/var/lib/ceph/osd/$CLUSTER-$1 uuid secret
    uuid=$(cat /proc/sys/kernel/random/uuid)
    secret=$(ceph-authtool --gen-print-key)
    mkdir -p "$directory"
    if [ -n "$2" ]; then
        # This fails for a device that is mounted or otherwise in use.
        wipefs -qa -- "$2"
        dd if=/dev/zero of="$2" bs=1M count=10 conv=notrunc,fsync status=none
        ln -s -- "$2" "$directory/block"
    fi
    echo "{\"cephx_secret\": \"$secret\"}" >"$directory/secret.json"
    within 300 admin osd new "$uuid" "$1" -i "$directory/secret.json"
    ceph-authtool --create-keyring "$directory/keyring" --name "osd.$1" --add-key "$secret"
    ceph-osd --cluster "$CLUSTER" -i "$1" --mkfs --osd-uuid "$uuid"
}

# Arguments: the CRUSH tunables; "fs" if there are metadata servers.
make_pools() {
    admin osd crush tunables "$1"
    admin osd pool create rbd 8
    admin osd pool application enable rbd rbd
    if [ "$2" = fs ]; then
        admin osd pool create cephfs_metadata 8
        admin osd pool create cephfs_data 8
        admin fs new cephfs cephfs_metadata cephfs_data
    fi
}

are_up() { [ "$(admin osd dump | grep -cE '^osd\.[0-9]+ up')" -ge "$1" ] || { echo "Not all of the $1 OSDs are up."; admin osd tree; return 1; }; }

are_clean() { admin pg stat | grep -E '^([0-9]+) pgs: \1 active\+clean;|^0 pgs'; }

is_healthy() {
    admin health detail | tee /dev/stderr | grep -q '^HEALTH_OK' && are_clean || return
    ! admin mds stat | grep -E 'up:(creating|starting|replay|resolve|reconnect|rejoin)'
}

# Arguments: how many OSDs must be up; "healthy" to also wait for HEALTH_OK; the timeout of each wait in seconds.
await_cluster() {
    within "$3" are_up "$1"
    [ "$2" != healthy ] || { within "$3" is_healthy && admin health; }
}

unscrubbed() {
    admin pg dump pgs -f json 2>/dev/null | python3 -c '
import json, sys
dump = json.load(sys.stdin)
print(*(pg["pgid"] for pg in dump.get("pg_stats", []) if pg["last_deep_scrub_stamp"][:19] < sys.argv[1]))' "$1"
}

pg_states() { admin pg stat | cut -d ';' -f 1; }

# Recovery may take long, so this gives up only when the placement groups have not changed for the given seconds.
await_clean() {
    local states before= end=0
    until are_clean >/dev/null; do
        states=$(pg_states)
        [ "$states" = "$before" ] && [ $end != 0 ] || end=$((SECONDS + $1))
        if [ $SECONDS -ge $end ]; then
            echo "The last scrub could not start, since the placement groups are not clean: $states" >&2
            return 1
        fi
        before=$states
        sleep 1
    done
}

# Deep-scrubs all placement groups, and fails after $1 seconds with no progress. A scrub that finds damage reports it in
# the cluster log.
scrub() {
    local since left before= stalled=0 pg
    await_clean "$1"
    since=$(date +%Y-%m-%dT%H:%M:%S)
    admin osd deep-scrub all
    while true; do
        left=$(unscrubbed "$since")
        [ -n "$left" ] || return 0
        if [ "$left" = "$before" ]; then stalled=$((stalled + 1)); else stalled=0; fi
        if [ $stalled -ge "$1" ]; then
            echo "The last scrub did not reach these placement groups: $left" >&2
            return 1
        fi
        [ $((stalled % 15)) != 14 ] || for pg in $left; do admin pg deep-scrub "$pg" || true; done
        before=$left
        sleep 1
    done
}

# Writes a marker to the cluster log and waits until it appears, since the log is written with a delay.
mark_log() {
    admin log "$1" && within 60 grep -qF -- "$1" "$cluster_log"
}

grave_lines() { grep -E '\[(SEC|ERR|WRN)\]|loligo: the cluster is up' -- "$cluster_log" | head -n 20000 | cut -c -700; }

# Copies the logs to the archive. With the argument "stores", also copies the monitors' data.
save_logs() {
    local file
    mkdir -p "$TESTDIR/archive/log"
    for file in "/var/log/ceph/$CLUSTER"[.-]*; do
        [ ! -f "$file" ] || gzip -1 <"$file" >"$TESTDIR/archive/log/${file##*/}.gz"
    done
    for file in "/var/lib/ceph/mon/$CLUSTER"-*; do
        [ "$1" = stores ] && [ -d "$file" ] || continue
        mkdir -p "$TESTDIR/archive/data"
        tar -C "$file" -czf "$TESTDIR/archive/data/mon.${file##*/"$CLUSTER"-}.tgz" .
    done
}

# Creates the mount point $2, and notes how to unmount it. A plain umount hangs if the cluster is down, so the undo
# falls back to a forced one. $1 is the change's name, and $3 a command to run after unmounting.
note_mount() {
    note_undo "$1" <<<"$(printf '! grep -qF -- %q /proc/mounts || timeout 60 umount %q || umount -f -l %q; %s; [ ! -d %q ] || rmdir %q' " $2 " "$2" "$2" "$3" "$2" "$2")"
    mkdir -p -- "$2"
}

# Arguments: the change's name, the client's id, the mount point, the timeout in seconds, comma-separated mount options.
mount_fuse() {
    note_mount "$1" "$3" "for try in \$(seq 100); do pgrep -f -- '^ceph-fuse .*--name client.$2 ' >/dev/null || break; sleep 0.1; done"
    timeout "$4" ceph-fuse --cluster "$CLUSTER" --name "client.$2" ${5:+-o "$5"} "$3" >"/var/log/ceph/$CLUSTER-fuse.$2.out" 2>&1 || { cat "/var/log/ceph/$CLUSTER-fuse.$2.out"; return 1; }
    [[ $(stat -f -c %T -- "$3") = fuse* ]]
    chmod 1777 -- "$3"
}

# Arguments: those of mount_fuse, then the monitors' addresses.
mount_kernel() {
    note_mount "$1" "$3" true
    modprobe ceph
    local secret=/var/run/ceph/$CLUSTER-client.$2.secret
    (umask 077 && ceph-authtool --print-key -n "client.$2" "/etc/ceph/$CLUSTER.client.$2.keyring" >"$secret")
    timeout "$4" mount -t ceph "$6:/" "$3" -o "name=$2,secretfile=$secret,conf=/etc/ceph/$CLUSTER.conf${5:+,$5}"
    chmod 1777 -- "$3"
}

# The arguments of each RBD stage below start with the change's name, the client's id, the mount point and the image.
rbd_as() { printf 'rbd --cluster %q --id %q' "$CLUSTER" "$1"; }

# Prints the device of a mapped image. It reads sysfs, since a node may have no udev to make a link.
rbd_device() {
    local device
    for device in /sys/bus/rbd/devices/*; do
        if [ "$(cat "$device/name" 2>/dev/null)" = "$1" ] && [ "$(cat "$device/pool")" = rbd ]; then
            echo "/dev/rbd${device##*/}"
            return
        fi
    done
    echo "The image $1 is not mapped on this node. Put 'rbd.dev_create' first." >&2
    return 1
}

# Further arguments: the image's size in MB, and its format.
rbd_create_image() {
    local features=()
    [ "$6" = 1 ] || features=(--image-feature layering)
    $(rbd_as "$2") create --size "$5" --image-format "$6" "${features[@]}" -- "$4"
    note_undo "$1" <<<"timeout 600 $(rbd_as "$2") rm --no-progress -- $(printf %q "$4") || true"
}

rbd_modprobe() { modprobe rbd; }

rbd_dev_create() {
    local unmap image
    unmap="timeout 60 $(rbd_as "$2") unmap"
    image=$(printf %q "$4")
    note_undo "$1" <<<"$unmap -- $image || $unmap -o force -- $image || true"
    $(rbd_as "$2") map -- "$4"
}

# Further argument: the type of file system.
rbd_mkfs() {
    local device
    device=$(rbd_device "$4")
    mkfs -t "$5" "$device" </dev/null
}

rbd_mount() {
    local device
    device=$(rbd_device "$4")
    note_mount "$1" "$3" true
    mount "$device" "$3"
    chmod 1777 -- "$3"
}
