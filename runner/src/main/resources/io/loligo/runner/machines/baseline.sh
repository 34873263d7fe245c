# Describes a machine, so that cleaning can tell what a job has changed.

baseline=$LOGIN_HOME/.loligo-baseline

# Places where a job may leave files. Cleaning deletes whatever is new there.
scratch=(/tmp /var/tmp /dev/shm /var/log /var/cache /run /root /mnt /media "$LOGIN_HOME")

# The system changes these by itself, so their files are not compared.
volatile=(/run /var/log /var/cache /var/backups /swapfile /swap.img '*/systemd-private-*' /var/lib/{systemd,private,cloud,sudo}
    /var/lib/{apt,dpkg,rpm,dnf,snapd,fwupd,PackageKit,man-db,plocate,mlocate,landscape,command-not-found,sss} /usr/lib/sysimage
    /var/lib/{dhcp*,chrony,ntp*,NetworkManager,logrotate,rsyslog,ubuntu-*,update-*,unattended-upgrades})

# Prints a digest. The first job's own directories exist already, and are no part of the baseline.
record_baseline() {
    local own=("$baseline" "${STATE%/*}") device
    [ ! -s "$STATE/test-directory" ] || own+=("$(<"$STATE/test-directory")")
    rm -rf -- "$baseline"
    mkdir -m 700 -- "$baseline"
    scratch_files "${own[@]}" >"$baseline/scratch"
    processes >"$baseline/processes"
    describe "${own[@]}" >"$baseline/state"
    boot_time >"$baseline/boot-time"
    for device in "$@"; do
        writes_to "$device" >"$baseline/writes-${device##*/}"
        # What 'prepare' has put on a volume must not be erased.
        [ "$(<"$baseline/writes-${device##*/}")" = '0 0' ] || : >"$baseline/prepared-${device##*/}"
    done
    baseline_digest
}

baseline_digest() {
    cat -- "$baseline"/{scratch,processes,state,boot-time} 2>/dev/null | sha256sum | cut -c 1-32
}

# It moves when the clock is set.
boot_time() {
    awk '$1 == "btime" {print $2}' /proc/stat
}

# Prints how many writes and discards the kernel has sent to a device.
writes_to() {
    local name stat
    name=$(readlink -f -- "$1")
    read -r -a stat <"/sys/class/block/${name##*/}/stat"
    echo "${stat[4]} ${stat[11]:-0}"
}

# Sets $pruned to the words with which find skips these paths.
prune() {
    local path
    pruned=(\( -false)
    for path in "$@"; do pruned+=(-o -path "$path"); done
    pruned+=(\) -prune -o)
}

# Arguments: paths to leave out. Below /run, only the top level and the locks are listed.
scratch_files() {
    prune "$@" /var/log/journal '*/systemd-private-*'
    find "${scratch[@]}" -xdev "${pruned[@]}" -print0 -path '/run/*' ! -path '/run/lock*' -prune 2>/dev/null | LC_ALL=C sort -zu
}

# Prints each process's id, start time, parent, session and system service ("-" for none). Kernel threads and zombies are left out.
processes() {
    local directory line group service
    for directory in /proc/[0-9]*; do
        read -r line 2>/dev/null <"$directory/stat" || continue
        set -- ${line##*) }
        [[ $1 != Z && $(($7 & 0x200000)) = 0 ]] || continue
        service=-
        while read -r group; do
            case $group in
                */system.slice/*.service*) service=${group%%.service*}.service && service=${service##*/} ;;
                */init.scope) service=systemd-manager ;;
            esac
        done 2>/dev/null <"$directory/cgroup" || continue
        echo "${directory#/proc/} ${20} $2 $4 $service"
    done
}

# Logins and systemd make and remove these mounts by themselves.
mounts() {
    grep -vE '^\S+ /(run/(user|credentials|snapd)/|proc/sys/fs/binfmt_misc|sys/kernel/(debug/)?tracing)|^\S+ /(boot|efi)\S* (vfat|autofs)' /proc/mounts
}

as() {
    sed "s/^/$1: /"
}

packages() {
    if command -v dpkg-query >/dev/null; then
        dpkg-query -W -f '${Package} ${Version} ${db:Status-Abbrev}\n'
    elif command -v rpm >/dev/null; then
        rpm -qa
    fi
}

# Clients of DNS and NTP open UDP ports with high numbers for a moment, so those are left out.
ports() {
    local kind local state
    for kind in tcp tcp6 udp udp6; do
        while read -r _ local _ state _; do
            if [[ $state = 0A || ($kind = udp* && $state = 07 && $((16#${local##*:})) -lt 32768) ]]; then
                echo "$kind $((16#${local##*:})) on ${local%:*}"
            fi
        done <"/proc/net/$kind" || true
    done
}

# Tables and chains that accept everything are left out, since merely listing the rules can make them.
firewall() {
    { iptables-save; ip6tables-save; } | grep -vE '^(#|\*|COMMIT)|^:\S+ ACCEPT' | sed -E 's/ \[[0-9]+:[0-9]+]$//'
    nft -s list ruleset | grep -vE '^\s*(#|}|$|table |chain )|policy accept;'
}

network() {
    ip -o address | sed -E 's/ +(dynamic|valid_lft|\\).*//'
    ip -o link | sed -E 's/ state .*//'
    ip route
    ip rule
    tc qdisc | sed -E 's/ refcnt [0-9]+//'
}

settings() {
    prune '/proc/sys/net/*/conf' '/proc/sys/net/*/neigh' /proc/sys/fs/binfmt_misc '*/ns_last_pid' '*/perf_event_max_sample_rate' \
        '*/tcp_fastopen_key' '*/stat_refresh'
    find /proc/sys "${pruned[@]}" -type f -perm -u=rw -exec grep -sH '' {} +
}

# Services that start at boot. Others start on demand, and stop by themselves.
services() {
    local service link
    while read -r _ _ _ _ service; do
        for link in /etc/systemd/system/*.wants/"$service"; do
            [ ! -e "$link" ] || echo "$service"
        done
    done < <(processes) | sort -u
}

# Tasks edit and restore files in /etc and ~/.ssh, so those are compared by their content and not by their time.
files() {
    local roots
    mapfile -t roots < <(awk '$2 == "/" || $2 == "/dev/shm" || ($3 ~ /^(ext.|xfs|btrfs|zfs|f2fs|tmpfs)$/ && $2 !~ /^\/(run|sys|dev)/) {print $2}' /proc/mounts | sort -u)
    prune "$@" "${volatile[@]}"
    find "${roots[@]}" -xdev "${pruned[@]}" \( -type d -o -path '/etc/*' -o -path '*/.ssh/*' \) -printf 'file: %p %l (mode %m, owner %U)\n' \
        -o -printf 'file: %p (changed %C@)\n'
    find /etc "$LOGIN_HOME/.ssh" -type f -exec cksum {} + | sed -E 's/^(\S+) \S+ (.*)/file: \2 (checksum \1)/'
}

# Arguments: paths to leave out. A tool that is missing, or that needs root, prints nothing.
describe() (
    set +e
    exec 2>/dev/null
    echo "kernel: $(uname -r), boot $(</proc/sys/kernel/random/boot_id)"
    packages | as package
    cat /etc/passwd /etc/group | cut -d: -f1,3- | as 'user or group'
    mounts | as mount
    { tail -n +2 /proc/swaps | cut -d' ' -f1; awk 'NR > 2 {print $4}' /proc/partitions; } | as 'swap or block device'
    ports | as 'listening port'
    firewall | as 'firewall rule'
    network | as 'network setting'
    settings | as 'kernel setting'
    services | as service
    awk 'FNR > 1 {print FILENAME, $1}' /proc/sysvipc/* | as 'shared memory, queue or semaphore'
    files "$@"
    true
)
