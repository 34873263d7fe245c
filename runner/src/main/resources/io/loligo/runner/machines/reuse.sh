# Cleans a machine for its next job. It uses the functions of lab.sh and baseline.sh.
# Each way in which the machine still differs from its baseline is printed as a line that starts with "differs: ".
shopt -s extglob

# Arguments: the baseline's digest, and the devices of the volumes.
clean_machine() {
    local digest=$1 directory device first_id first_time drift running
    shift
    dry=
    if [ "$(baseline_digest)" != "$digest" ]; then
        echo "differs: $baseline, the record of its first state, was changed"
        return
    fi
    read -r first_id first_time <"$baseline/boot"
    read_boot
    drift=$((boot_time - first_time))
    if [ "$boot_id" != "$first_id" ]; then
        echo 'differs: it was restarted, perhaps with another kernel'
        return
    elif [ "${drift#-}" -gt 60 ]; then
        echo "differs: its clock was moved by $drift seconds"
        return
    fi
    end_new_processes
    [ ! -d "$STATE/undo" ] || undo_changes
    release_devices || return 0
    if [ -s "$STATE/test-directory" ]; then
        directory=$(<"$STATE/test-directory")
        [[ $LOGIN_HOME/ = "${directory%/}"/* ]] || rm -rf --one-file-system -- "$directory"
    fi
    scratch_files "$baseline" | comm -z -13 "$baseline/scratch" - | xargs -0 -r rm -rf --one-file-system --
    for device in "$@"; do erase "$device"; done
    describe_machine "$running" >"$baseline/system.now"
    describe_files "$baseline" >"$baseline/files.now"
    compare system
    compare files
}

# Prints each process in $running that is newer than the baseline, with its service. This login and the system's own
# services are left out.
new_processes() {
    local pid start parent session service
    local -A old=() parents=() own=()
    while read -r pid start _ _ service; do
        old[$pid $start]=1
        # Logins and cron jobs run inside these services.
        [[ $service = @(-|ssh*|cron*|atd*) ]] || old[$service]=1
    done <"$baseline/processes"
    while read -r pid _ parent session _; do
        parents[$pid]=$parent
        [ "$pid" != $$ ] || own[session]=$session
    done <<<"$running"
    for ((pid = $$; pid > 0; pid = ${parents[$pid]:-0})); do own[$pid]=1; done
    while read -r pid start _ session service; do
        if [[ -z ${old[$pid $start]-}${old[$service]-}${own[$pid]-} && $session != "${own[session]}" ]] &&
            [[ $service != @(systemd-*|dbus*|polkit*|*getty*) && ($EUID = 0 || -O /proc/$pid) ]]; then
            echo "$pid $service"
        fi
    done <<<"$running"
}

# Kills the new processes, and leaves the list of the remaining ones in $running.
end_new_processes() {
    local try found pid service pids services
    for ((try = 0; try < 50; try++)); do
        running=$(processes)
        found=$(new_processes)
        [ -n "$found" ] || return 0
        pids=() services=()
        while read -r pid service; do
            pids+=("$pid")
            [[ $service = @(-|ssh*|cron*|atd*) ]] || services+=("$service")
        done <<<"$found"
        # Stop the services too, or systemd may restart the killed processes.
        [ ${#services[@]} = 0 ] || systemctl stop --no-block -- "${services[@]}" 2>/dev/null || true
        kill -KILL "${pids[@]}" 2>/dev/null || true
        ((try == 0)) || sleep 0.1
    done
    echo "These processes do not end: ${pids[*]}" >&2
    return 1
}

# Removes new mounts and devices, newest first. Fails if a mount is busy, so that no file below it is deleted.
release_devices() {
    local old=$'\n'$(<"$baseline/system")$'\n' line point new=()
    while read -r line; do
        [[ $line != /* || $old = *$'\n'"$line"$'\n'* ]] || swapoff -- "$line" || true
    done < <(devices)
    while read -r line; do
        [[ $old = *$'\n'"${line% *} "* ]] || new=("$line" "${new[@]}")
    done < <(mounts)
    for line in "${new[@]}"; do
        read -r _ point _ <<<"$line"
        umount -- "$(printf '%b' "${point//\\/\\0}")" || { echo "differs: new mount: $point, which is busy"; return 1; }
    done
    new=()
    while read -r line; do
        [[ $line != @(loop|dm-|md)+([0-9]) || $old = *$'\n'"$line"$'\n'* ]] || new=("$line" "${new[@]}")
    done < <(devices)
    for line in "${new[@]}"; do
        case $line in
            loop*) losetup -d "/dev/$line" ;;
            dm-*) dmsetup remove "/dev/$line" ;;
            md*) mdadm --stop "/dev/$line" ;;
        esac || true
    done
}

# Zeroes a volume, unless nothing has written to it. Punching a hole is quick, and fails if it cannot guarantee zeros.
erase() {
    local record=$baseline/writes-${1##*/} partitions
    read_disk "$1"
    if [ "$writes" = "$(<"$record")" ]; then
        return
    elif [ -e "$baseline/prepared-${1##*/}" ]; then
        echo "differs: the job wrote to $1, which 'prepare' had set up"
        return
    fi
    fallocate --punch-hole --offset 0 --length $(($(<"$disk/size") * 512)) "$1" 2>/dev/null || blkdiscard --zeroout "$1"
    partitions=("$disk"/*/partition)
    [ ! -e "${partitions[0]}" ] || blockdev --rereadpt "$1" 2>/dev/null || true
    read_disk "$1"
    echo "$writes" >"$record"
}

# Prints the differences from the baseline. New kernel settings are ignored, since loading a module adds some.
compare() {
    cmp -s -- "$baseline/$1" "$baseline/$1.now" || awk '
        /^# / { kind = substr($0, 3); next }
        { line = kind ": " $0 }
        NR == FNR { old[line]++; next }
        old[line] > 0 { old[line]--; next }
        kind != "kernel setting" && ++count <= 20 { print "differs: new " line }
        END { for (line in old) if (old[line] > 0 && ++count <= 20) print "differs: changed or missing " line }' "$baseline/$1" "$baseline/$1.now"
}

# Waits until each peer answers, even with a refusal. A cloud drops packets until it has applied a change of security
# groups.
await_peers() {
    local peer status
    for peer in "$@"; do
        while [ $SECONDS -lt 30 ]; do
            status=0
            timeout 1 bash -c ': <"/dev/tcp/$0/9"' "$peer" 2>/dev/null || status=$?
            [ $status = 124 ] || break
        done
    done
}
