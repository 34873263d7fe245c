# Runs the command once, and prints how that ended. Arguments: the directory, the command, the limit in seconds or 0.
repeat_once() {
    local status=0 watcher=
    cd -- "$1"
    mkdir -p -- "$TESTDIR/soak.out"
    spawn "$2" >"$TESTDIR/soak.out/loop.log" 2>&1
    if [ "$3" != 0 ]; then
        set -m
        (sleep "$3" && dump_threads; touch "$TESTDIR/soak.out/timed-out"; kill -s KILL -- "-$child") >/dev/null 2>&1 </dev/null &
        watcher=$!
        set +m
    fi
    wait "$child" 2>/dev/null || status=$?
    if [ -n "$watcher" ]; then
        disown -a
        kill -s KILL -- "-$watcher" 2>/dev/null || true
    fi
    # A command that exits while its threads are being dumped has still timed out.
    if [ -e "$TESTDIR/soak.out/timed-out" ]; then echo timeout; else echo "$status"; fi
    [ $status = 0 ] || tail -n 20 -- "$TESTDIR/soak.out/loop.log" | cut -c -500
}

# Dumps the threads of every JVM that this node's commands have started, including a build tool's daemon. A JRE has no
# jstack, so its JVM gets SIGQUIT and prints the dump to the log.
dump_threads() {
    local pid java
    touch "$TESTDIR/soak.out/timed-out"
    for pid in $(grep -lszxF "LOLIGO_CLUSTER=$LOLIGO_CLUSTER" /proc/[0-9]*/environ | cut -d/ -f3); do
        java=$(readlink "/proc/$pid/exe") && [ "${java##*/}" = java ] || continue
        timeout 60 "${java%/*}/jstack" -l "$pid" >"$TESTDIR/soak.out/thread-dump-$pid.txt" 2>&1 || { kill -s QUIT "$pid"; sleep 2; }
    done
}

# Packs the log and the files that match the patterns. Arguments: the directory, the time stamp, the patterns.
pack_failure() {
    local out=$TESTDIR/archive/soak stamp=$2 pattern found=() IFS=
    cd -- "$1"
    shift 2
    shopt -s globstar nullglob
    for pattern in "$@"; do
        for path in $pattern; do [ ! -e "$path" ] || found+=("./$path"); done
    done
    mkdir -p -- "$out"
    rm -f -- "$TESTDIR/soak.out/timed-out"
    tar -czf "$out/$stamp.tgz" --ignore-failed-read "${found[@]}" -C "$TESTDIR/soak.out" . || [ $? = 1 ]
    echo "$stamp" >"$out/latest-timestamp"
}
