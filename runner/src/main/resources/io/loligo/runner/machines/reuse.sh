# Cleans a machine for its next job. It uses the functions of lab.sh and baseline.sh.
# Each way in which the machine still differs from its baseline is printed as a line that starts with "differs: ".
shopt -s extglob

# Arguments: the baseline's digest, and the devices of the volumes.
clean_machine() {
    local digest=$1 directory device drift
    shift
    dry=
    if [ "$(baseline_digest)" != "$digest" ]; then
        echo "differs: $baseline, the record of its first state, was changed"
        return
    elif ! grep -qF "boot $(</proc/sys/kernel/random/boot_id)" "$baseline/state"; then
        echo 'differs: it was restarted'
        return
    fi
    {
        end_new_processes
        undo_changes
        drop_rules
        release_devices
        if [ -s "$STATE/test-directory" ]; then
            directory=$(<"$STATE/test-directory")
            [[ $LOGIN_HOME/ = "${directory%/}"/* ]] || rm -rf --one-file-system -- "$directory"
        fi
        scratch_files "$baseline" | LC_ALL=C comm -z -13 "$baseline/scratch" - | xargs -0 -r rm -rf --one-file-system --
    } >/dev/null
    for device in "$@"; do erase "$device"; done
    drift=$(($(boot_time) - $(<"$baseline/boot-time")))
    [ "${drift#-}" -le 60 ] || echo "differs: its clock was moved by $drift seconds"
    compare_with_baseline
}

# Prints each process that is newer than the baseline, with its service. It spares this login, and the system's own services.
new_processes() {
    local pid start parent session service
    local -A old=() parents=() own=()
    local all
    while read -r pid start _ _ service; do
        old[$pid $start]=1
        # Logins and cron jobs run inside these services.
        [[ $service = @(-|ssh*|cron*|atd*) ]] || old[$service]=1
    done <"$baseline/processes"
    all=$(processes)
    while read -r pid _ parent session _; do
        parents[$pid]=$parent
        [ "$pid" != $$ ] || own[session]=$session
    done <<<"$all"
    for ((pid = $$; pid > 0; pid = ${parents[$pid]:-0})); do own[$pid]=1; done
    while read -r pid start _ session service; do
        if [[ -z ${old[$pid $start]-}${old[$service]-}${own[$pid]-} && $session != "${own[session]}" ]] &&
            [[ $service != @(systemd-*|dbus*|polkit*|*getty*) && ($EUID = 0 || -O /proc/$pid) ]]; then
            echo "$pid $service"
        fi
    done <<<"$all"
}

end_new_processes() {
    local try found pid service pids services
    for ((try = 0; try < 50; try++)); do
        found=$(new_processes)
        [ -n "$found" ] || return 0
        pids=() services=()
        while read -r pid service; do
            pids+=("$pid")
            [[ $service = @(-|ssh*|cron*|atd*) ]] || services+=("$service")
        done <<<"$found"
        # Otherwise systemd may start the service again.
        [ ${#services[@]} = 0 ] || systemctl stop --no-block -- "${services[@]}" 2>/dev/null || true
        kill -KILL "${pids[@]}" 2>/dev/null || true
        sleep 0.05
    done
    echo "These processes do not end: ${pids[*]}" >&2
    return 1
}

# What stays busy shows in the comparison.
release_devices() {
    local name
    while read -r name; do
        grep -qxF "swap or block device: $name" "$baseline/state" || swapoff -- "$name" || true
    done < <(tail -n +2 /proc/swaps | cut -d' ' -f1)
    while read -r _ name _; do
        umount -- "$(printf '%b' "${name//\\/\\0}")" || true
    done < <(mounts | awk 'NR == FNR {if ($1 == "mount:") old[$2 " " $3]; next} !(($1 " " $2) in old)' "$baseline/state" - | tac)
    while read -r _ _ _ name; do
        if [[ $name = @(loop|dm-|md)+([0-9]) ]] && ! grep -qxF "swap or block device: $name" "$baseline/state"; then
            case $name in
                loop*) losetup -d "/dev/$name" ;;
                dm-*) dmsetup remove "/dev/$name" ;;
                md*) mdadm --stop "/dev/$name" ;;
            esac || true
        fi
    done < <(tac /proc/partitions)
}

# A volume that no one has written to is left as it is. Punching a hole is quick, and fails unless it leaves zeros.
erase() {
    local writes=$baseline/writes-${1##*/}
    if [ "$(writes_to "$1")" = "$(<"$writes")" ]; then
        return
    elif [ -e "$baseline/prepared-${1##*/}" ]; then
        echo "differs: the job wrote to $1, which 'prepare' had set up"
        return
    fi
    fallocate --punch-hole --offset 0 --length "$(blockdev --getsize64 "$1")" "$1" 2>/dev/null || blkdiscard --zeroout "$1"
    blockdev --flushbufs --rereadpt "$1" 2>/dev/null || true
    writes_to "$1" >"$writes"
}

# A kernel module that was loaded brings new settings, which are no difference.
compare_with_baseline() {
    describe "$baseline" | awk '
        NR == FNR { old[$0]++; next }
        old[$0] > 0 { old[$0]--; next }
        !/^kernel setting: / && ++count <= 20 { print "differs: new " $0 }
        END { for (line in old) if (old[line] > 0 && ++count <= 20) print "differs: changed or missing " line }' "$baseline/state" -
}

# A cloud takes a moment to apply a change of security groups. Until then it drops packets that a peer would refuse.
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
