logs=$TESTDIR/archive/syslog

boot_id=/proc/sys/kernel/random/boot_id

# Prints the time since the boot of the kernel log's last line. Fails if the log cannot be read.
last_time() (
    set -o pipefail
    dmesg | awk 'match($0, /^\[ *[0-9.]+\]/) { time = substr($0, 2, RLENGTH - 2) } END { sub(/^ +/, "", time); print time }'
)

# Prints the lines that are later than $1 and, if there is a $2, earlier than that.
between() {
    awk -v after="$1" -v before="${2:-}" '
        match($0, /^\[ *[0-9.]+\]/) { time = substr($0, 2, RLENGTH - 2) + 0 }
        time > after + 0 && (before == "" || time < before + 0)'
}

# Prints the boot id, the timestamp of the kernel log's last line, and the current time.
mark_kernel_log() {
    last=$(last_time) || return 0
    printf '%s %s %(%s)T\n' "$(<$boot_id)" "${last:--1}" -1
}

save_kernel_log() {
    read -r boot after since <<<"$1"
    [ "$boot" = "$(<$boot_id)" ] || after=-1
    mkdir -p -- "$logs"
    read -r first < <(dmesg) || true
    oldest=
    [[ ! $first =~ ^\[\ *([0-9.]+)\] ]] || oldest=${BASH_REMATCH[1]}
    {
        # Read from the journal the lines that the kernel's ring buffer has dropped.
        if [ "$oldest" != 0.000000 ]; then
            journalctl -q -k -o short-monotonic 2>/dev/null | between "$after" "$oldest"
        fi
        dmesg | between "$after"
    } >>"$logs/kern.log"
    journalctl -q -b --since "@$since" >>"$logs/journalctl.log" 2>/dev/null || true
}

save_before_reboot() {
    save_kernel_log "$1"
    # Sync, since a task may power the machine off next.
    sync -- "$logs"/*.log "$logs" 2>/dev/null || true
}

suspect_lines() {
    grep -awE 'BUG|INFO|DEADLOCK' "$@" | head -c 8000000
}

# Prints the suspect lines of earlier boots and of the ring buffer, and saves nothing.
preview_kernel_log() {
    read -r boot after since <<<"$1"
    [ "$boot" = "$(<$boot_id)" ] || after=-1
    [ ! -s "$logs/kern.log" ] || suspect_lines "$logs/kern.log"
    dmesg | between "$after" | suspect_lines
}

finish_kernel_log() {
    save_kernel_log "$1"
    [ ! -s "$logs/kern.log" ] || suspect_lines "$logs/kern.log"
    gzip -f -1 -- "$logs/kern.log" "$logs/journalctl.log"
}
