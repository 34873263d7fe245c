say() {
    printf 'loligo-probe:%s=%s\n' "$1" "$2"
}

# Polls cloud-init's files, since its command takes seconds to start on a slow machine. Argument: new or given.
await_cloud_init() {
    [ -d /run/cloud-init ] && [ ! -e /run/cloud-init/disabled ] && [ ! -e /run/cloud-init/result.json ] || return 0
    # On a machine that has been up for long, cloud-init is not going to finish.
    [ "$1" = new ] || [ -n "$(find /run/cloud-init -maxdepth 0 -mmin -20)" ] || return 0
    say booting yes
    say obstacle 'cloud-init has not finished.'
    seconds=0
    until [ -e /run/cloud-init/result.json ]; do
        # Once systemd has no more to start, a cloud-init that failed or is masked will not write the file.
        if [ $((seconds % 10)) = 9 ]; then
            case $(systemctl is-system-running 2>/dev/null) in running | degraded) return 0 ;; esac
        fi
        seconds=$((seconds + 1))
        sleep 1
    done
}

# Arguments: the directory of links, and a volume's id. A virtio or IDE disk shows the id's first 20 characters as its
# serial number, a SCSI disk all of them, and a VMware disk the id without its dashes.
await_volume() {
    start=$(printf %.20s "$2")
    undashed=$(IFS=-; set -f; printf %s $2)
    undashed=$(printf %.16s "$undashed")
    seconds=0
    while true; do
        for link in "$1"/*"$start"* "$1"/*"$undashed"*; do
            case $link in *-part[0-9]*) continue ;; esac
            if [ -e "$link" ]; then say "$2" "$link"; return; fi
        done
        # An image with no udev has no links. Where there is udev, it gets a moment to make them.
        for disk in /sys/block/*; do
            if [ $seconds -gt 2 ] && grep -qsaF "$start" "$disk/serial" "$disk/device/serial" "$disk/device/vpd_pg80" "$disk/device/vpd_pg83"; then
                say "$2" "/dev/${disk##*/}"
                return
            fi
        done
        say obstacle "Its volume $2 did not appear. $1 has: $(ls "$1" 2>/dev/null | tr '\n' ' ')"
        seconds=$((seconds + 1))
        sleep 1
    done
}

report_login() {
    cd || true
    say home "$PWD"
    read -r boot </proc/sys/kernel/random/boot_id
    say boot "$boot"
    say id "$(stat -c %d:%i .)"
    if ! command -v bash >/dev/null; then
        say fatal "It has no bash on the login's PATH. Install it, or choose another image."
        exit 1
    fi
}

report_system() {
    if [ "$(id -u)" = 0 ]; then
        say privilege OWN
    elif refusal=$(sudo -n true 2>&1); then
        say privilege SUDO
    else
        say privilege NONE
        say sudo "$(echo "$refusal" | tail -n 1)"
    fi
    if [ -e /.dockerenv ] || [ -e /run/.containerenv ] || [ -e /run/systemd/container ]; then say container yes; fi
    if [ -r /scratch_devs ]; then say scratch "$(tr '\n' ' ' </scratch_devs)"; fi
}
