# Cleans an instance of the local cloud. It shares the user's own machine, so only its processes and directories are
# touched.
# It uses the functions of lab.sh. Arguments: the size of a volume in GB, and the volumes.
clean_sandbox() {
    local size=$1 root=${LOGIN_HOME%/*} left volume line
    shift
    [[ -n ${LOLIGO_LOCAL_INSTANCE-} && $root = */"$LOLIGO_LOCAL_INSTANCE" ]]
    dry=
    cd /
    end_sandbox_processes "$root"
    [ ! -d "$STATE/undo" ] || undo_changes >/dev/null
    while read -r line; do
        [[ $line != *"$LOLIGO_LOCAL_INSTANCE"* ]] || { unmount_below "$root" >/dev/null; break; }
    done </proc/mounts
    shopt -s nullglob dotglob
    left=("$LOGIN_HOME"/* "$root"/tmp/*)
    if [ ${#left[@]} != 0 ] && ! rm -rf --one-file-system -- "${left[@]}" 2>/dev/null; then
        chmod -R u+rwX -- "$LOGIN_HOME" "$root/tmp"
        rm -rf --one-file-system -- "${left[@]}"
    fi
    for volume in "$@"; do
        [ -L "$volume" ]
        : >"$volume"
    done
    [ $# = 0 ] || truncate --size "${size}G" -- "$@"
}

# Kills the processes that have the instance's variable, or that run in its directory and have no terminal. This
# script's own session is left alone.
end_sandbox_processes() {
    local root=$1 marked line own pid pids try
    read -r line </proc/$$/stat
    set -- ${line##*) }
    own=$4
    for ((try = 0; try < 100; try++)); do
        pids=()
        marked=$(grep -lszxF "LOLIGO_LOCAL_INSTANCE=$LOLIGO_LOCAL_INSTANCE" /proc/[0-9]*/environ) || true
        for pid in $marked $(find /proc/[0-9]*/cwd -maxdepth 0 -lname "*/${root##*/}/*" 2>/dev/null); do
            read -r line 2>/dev/null <"${pid%/*}/stat" || continue
            set -- ${line##*) }
            [[ $1 = Z || $4 = "$own" || ($pid = */cwd && $5 != 0) ]] || pids+=("${line%% *}")
        done
        [ ${#pids[@]} != 0 ] || return 0
        kill -KILL "${pids[@]}" 2>/dev/null || true
        sleep 0.02
    done
    echo "These processes do not end: ${pids[*]}" >&2
    return 1
}
