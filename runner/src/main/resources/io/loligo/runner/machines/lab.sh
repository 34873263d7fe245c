describe_system() {
    [ ! -r /etc/os-release ] || . /etc/os-release
    echo "${ID:-}|${VERSION_ID:-}|$(uname -m)"
}

# Arguments: the site's test path; the new fence, which blocks the commands of locks with a lower number; "dry" to only
# list what would be removed.
clean() {
    local usual=${1#\~/} fence=$2 directories=() directory
    dry=$3
    [[ $usual = /* ]] || usual=$LOGIN_HOME/$usual
    raise_fence "$fence" || return 0
    directories=("${usual%/}")
    [ ! -s "$STATE/test-directory" ] || directories+=("$(cat "$STATE/test-directory")")
    for directory in "${directories[@]}"; do
        case $(realpath -m -- "$LOGIN_HOME")/ in "$(realpath -m -- "$directory" | sed 's#/$##')"/*)
            echo "The test directory $directory holds the login's home, so it is not removed." >&2
            return 1
        esac
    done
    end_processes "${directories[@]}"
    undo_changes
    drop_rules
    for directory in "${directories[@]}"; do
        unmount_below "$directory"
        [ ! -e "$directory" ] || act "the directory $directory" rm -rf --one-file-system -- "$directory"
    done
    [ -n "$dry" ] || rm -f -- "$STATE/test-directory" "$STATE/variables"
}

act() {
    echo "$1"
    shift
    [ -n "$dry" ] || "$@"
}

# Fails if a newer lock has set a higher fence, since the machine may now belong to another job.
raise_fence() {
    local now=0
    [ -n "$1" ] || return 0
    mkdir -p -- "$STATE"
    chown --reference="$LOGIN_HOME" -- "${STATE%/*}" "$STATE" 2>/dev/null || true
    [ ! -s "$STATE/fence" ] || read -r now <"$STATE/fence"
    [ "$now" -le "$1" ] || return 1
    (umask 022 && echo "$1" >"$STATE/fence.$$") && mv -f -- "$STATE/fence.$$" "$STATE/fence"
}

# Lists the processes that jobs left: those with a job's variables, others in the same sessions (sudo drops the
# variables), and those that run in a test directory and have no terminal.
our_processes() {
    local marked sessions=" " stat line pid directory tests=()
    marked=" $(grep -lszxF "LOLIGO_STATE=$STATE" /proc/[0-9]*/environ | cut -d/ -f3 | tr '\n' ' ')"
    for directory in "$@"; do
        directory=$(realpath -m -- "$directory" | sed 's/[][*?\\]/\\&/g')
        tests+=(-o -lname "$directory" -o -lname "$directory/*")
    done
    local inside=" $(find /proc/[0-9]*/cwd /proc/[0-9]*/exe -maxdepth 0 \( -false "${tests[@]}" \) 2>/dev/null | cut -d/ -f3 | tr '\n' ' ')"
    [ "$marked$inside" != "  " ] || return 0
    for pid in $marked; do
        read -r line 2>/dev/null <"/proc/$pid/stat" || continue
        set -- ${line##*) }
        sessions+="$4 "
    done
    for stat in /proc/[0-9]*/stat; do
        read -r line 2>/dev/null <"$stat" || continue
        pid=${line%% *}
        set -- ${line##*) }
        if [ "$1" != Z ] && [[ $sessions = *" $4 "* || ($inside = *" $pid "* && $5 = 0) ]]; then echo "$pid"; fi
    done
}

end_processes() {
    local pids pid try
    pids=$(our_processes "$@")
    for pid in $pids; do
        echo "the process $pid ($(cat "/proc/$pid/comm" 2>/dev/null))"
    done
    for try in $(seq 100); do
        [ -n "$pids" ] && [ -z "$dry" ] || return 0
        kill -KILL $pids 2>/dev/null || true
        sleep 0.1
        pids=$(our_processes "$@")
    done
    echo "These processes do not end:" $pids >&2
    return 1
}

# Runs the undo scripts that tasks leave for their lasting changes, newest first.
undo_changes() {
    local name
    for name in $(ls -r -- "$STATE/undo" 2>/dev/null); do
        act "the change ${name#*-}" bash -- "$STATE/undo/$name" </dev/null || true
        [ -n "$dry" ] || rm -f -- "$STATE/undo/$name"
    done
}

drop_rules() {
    local tool rule
    for tool in iptables ip6tables; do
        command -v $tool >/dev/null || continue
        while read -r rule; do
            act "the rule $rule" xargs $tool -w -D <<<"${rule#-A }"
        done < <($tool -w -S 2>/dev/null | grep -E -e '--comment "?(loligo|teuthology)\b')
    done
}

unmount_below() {
    local real point
    real=$(realpath -m -- "$1")
    while read -r point; do
        point=$(printf '%b' "${point//\\/\\0}")
        case $point/ in "$real"/*) act "the mount $point" umount -f -l -- "$point" ;; esac
    done < <(cut -d' ' -f2 /proc/mounts | grep -F -e "${real##*[ /]}" | tac)
}
