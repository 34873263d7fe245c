# Describes a machine, so that cleaning can tell what a job has changed.
# This runs after every job, so it starts few programs.

# In a UTF-8 locale, find takes several times as long to match its patterns.
export LC_ALL=C

baseline=$LOGIN_HOME/.loligo-baseline

# Places where a job may leave files. Cleaning deletes whatever is new there.
scratch=(/tmp /var/tmp /dev/shm /var/log /var/cache /run /root /mnt /media "$LOGIN_HOME")

# The system changes these by itself, so their files are not compared.
volatile=(/run /var/log /var/cache /var/backups '*/systemd-private-*' /var/lib/{systemd,private,cloud,sudo}
    /var/lib/{apt,dpkg,rpm,dnf,snapd,fwupd,PackageKit,man-db,plocate,mlocate,landscape,command-not-found,sss} /usr/lib/sysimage
    /var/lib/{dhcp*,chrony,ntp*,NetworkManager,logrotate,rsyslog,ubuntu-*,update-*,unattended-upgrades})

# Records the baseline and prints its digest. The first job's own directories already exist, and are left out.
record_baseline() {
    local own=("$baseline" "${STATE%/*}") device
    [ ! -s "$STATE/test-directory" ] || own+=("$(<"$STATE/test-directory")")
    rm -rf -- "$baseline"
    mkdir -m 700 -- "$baseline"
    scratch_files "${own[@]}" >"$baseline/scratch"
    processes >"$baseline/processes"
    describe_machine "$(<"$baseline/processes")" >"$baseline/system"
    describe_files "${own[@]}" >"$baseline/files"
    read_boot
    echo "$boot_id $boot_time" >"$baseline/boot"
    for device in "$@"; do
        read_disk "$device"
        echo "$writes" >"$baseline/writes-${device##*/}"
        # What 'prepare' has put on a volume must not be erased.
        [ "$writes" = '0 0' ] || : >"$baseline/prepared-${device##*/}"
    done
    baseline_digest
}

baseline_digest() {
    local sum digest=
    while read -r sum _; do digest+=$sum-; done < <(cksum -- "$baseline"/{scratch,processes,system,files,boot} 2>/dev/null)
    echo "${digest%-}"
}

# Sets $boot_id and $boot_time. The boot time changes when the clock is set.
read_boot() {
    boot_id=$(</proc/sys/kernel/random/boot_id)
    [[ $(</proc/stat) =~ btime\ ([0-9]+) ]]
    boot_time=${BASH_REMATCH[1]}
}

# Sets $disk to a device's directory in /sys, and $writes to how many writes and discards the kernel has sent to it.
read_disk() {
    local stat
    for disk in /sys/class/block/*; do
        [ "/dev/${disk##*/}" -ef "$1" ] || continue
        read -r -a stat <"$disk/stat"
        writes="${stat[4]} ${stat[11]:-0}"
        return
    done
    echo "$1 is not a block device of this machine." >&2
    return 1
}

# Sets $pruned to the find arguments that skip these directories. A "*" stands for any text.
prune() {
    # One regular expression is much quicker than a -path for each directory. An unusual character matches any other.
    local IFS='|' paths=("${@//[^[:alnum:]_\/.*-]/?}")
    paths=("${paths[@]//./[.]}")
    paths=("${paths[@]//\?/.}")
    paths=("${paths[@]//\*/.*}")
    pruned=(-regextype posix-extended -type d -regex "${paths[*]}" -prune -o)
}

# Arguments: paths to leave out. Below /run, only the top level and the locks are listed.
# A network file system may hold other people's files, so only local ones are entered.
scratch_files() {
    prune "$@" /var/log/journal '*/systemd-private-*'
    find "${scratch[@]}" -xdev "${pruned[@]}" -type d ! \( -fstype ext4 -o -fstype xfs -o -fstype tmpfs -o -fstype btrfs -o -fstype ext3 \
        -o -fstype zfs -o -fstype f2fs -o -fstype overlay \) -prune -o -print0 -path '/run/*' ! -path '/run/lock*' -prune 2>/dev/null | sort -zu
}

# Prints each process's id, start time, parent, session and system service ("-" for none). Kernel threads and zombies
# are left out.
processes() {
    awk 'BEGIN {
        for (i = 1; i < ARGC; i++) {
            found = (getline line <(ARGV[i] "/stat")) > 0
            close(ARGV[i] "/stat")
            sub(/.*\) /, "", line)
            split(line, stat, " ")
            if (!found || stat[1] == "Z" || int(stat[7] / 2097152) % 2) continue
            service = "-"
            while ((getline line <(ARGV[i] "/cgroup")) > 0) {
                if (line ~ /\/init\.scope$/) service = "systemd-manager"
                else if (line ~ /\/system\.slice\// && match(line, /[^\/]*\.service/)) service = substr(line, RSTART, RLENGTH)
            }
            close(ARGV[i] "/cgroup")
            print substr(ARGV[i], 7), stat[20], stat[2], stat[4], service
        }
    }' /proc/[0-9]*
}

# Logins and systemd make and remove some mounts by themselves, so those are left out.
mounts() {
    local source point type rest
    while read -r source point type rest; do
        case "$point $type" in
            /run/user/* | /run/credentials/* | /run/snapd/* | *' binfmt_misc' | *' tracefs' | /boot*' vfat' | '/efi vfat') ;;
            *) echo "$source $point $type ${rest%% *}" ;;
        esac
    done </proc/mounts
}

devices() {
    local name
    while read -r name _; do [ "$name" = Filename ] || echo "$name"; done </proc/swaps
    while read -r _ _ _ name; do [ "${name:-name}" = name ] || echo "$name"; done </proc/partitions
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
    { iptables-save; ip6tables-save; nft -s list ruleset; } |
        sed -E '/^\s*(#|\*|COMMIT|:\S+ ACCEPT|}|$|table |chain )|policy accept;/d; s/ \[[0-9]+:[0-9]+]$//'
}

network() {
    { ip -oneline -force -batch - <<<$'address\nlink\nroute\nrule'; tc qdisc; } | sed -E 's/ *(dynamic|state|\\) .*//; s/ (refcnt|expires) \S+//'
}

settings() {
    find /proc/sys \( -name conf -o -name neigh -o -name binfmt_misc -o -name ns_last_pid -o -name perf_event_max_sample_rate \
        -o -name tcp_fastopen_key -o -name stat_refresh \) -prune -o -type f -perm -u=rw -exec grep -sH '' {} +
}

# Reads the list of processes, and prints the services that start at boot. Others start on demand, and stop by
# themselves.
services() {
    local service link
    local -A running=()
    while read -r _ _ _ _ service; do running[$service]=1; done
    for link in /etc/systemd/system/*.wants/*.service; do
        [ -z "${running[${link##*/}]-}" ] || echo "${link##*/}"
    done
}

# This and describe_files print sections, each headed by a line that starts with "#". A tool that is missing, or that
# needs root, prints nothing.
# Argument: the list of processes.
describe_machine() (
    set +e
    exec 2>/dev/null
    echo '# package'; packages
    echo '# user or group'; cut -d: -f1,3- /etc/passwd /etc/group
    echo '# mount'; mounts
    echo '# swap or block device'; devices
    echo '# listening port'; ports
    echo '# firewall rule'; firewall
    echo '# network setting'; network
    echo '# kernel setting'; settings
    echo '# service'; services <<<"$1"
    echo '# shared memory, queue or semaphore'; awk 'FNR > 1 {print FILENAME, $1}' /proc/sysvipc/*
    true
)

# Tasks edit and restore files in /etc and ~/.ssh, so those are compared by their content and not by their time.
# Arguments: directories to leave out.
describe_files() (
    set +e
    exec 2>/dev/null
    local point type
    local -a roots=()
    while read -r _ point type _; do
        case "$point $type" in
            /run* | /sys* | '/dev '*) ;;
            '/ '* | *' ext'? | *' xfs' | *' btrfs' | *' zfs' | *' f2fs' | *' tmpfs') roots+=("$point") ;;
        esac
    done </proc/mounts
    echo '# file'
    prune "$@" /etc "$LOGIN_HOME/.ssh" "${volatile[@]}"
    find "${roots[@]}" -xdev "${pruned[@]}" -type d -printf '%p (mode %m, owner %U)\n' -o -printf '%p (changed %C@)\n'
    find /etc "$LOGIN_HOME/.ssh" -printf '%p %l (mode %m, owner %U)\n'
    echo '# content of the file'
    find /etc "$LOGIN_HOME/.ssh" -type f -exec cksum {} +
    true
)
