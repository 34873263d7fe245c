end_daemon() {
    local try
    [ -n "$child" ] || return 0
    kill -s "$1" -- "-$child" 2>/dev/null || true
    kill -s CONT -- "-$child" 2>/dev/null || true
    for try in $(seq 1200); do
        kill -0 "$child" 2>/dev/null || break
        sleep 0.05
    done
    kill -s KILL -- "-$child" 2>/dev/null || true
    wait "$child" 2>/dev/null || true
    child=
}

# Runs the daemon $1, and carries out the requests on standard input. Fails if the daemon exits by itself. $2 is the
# signal that stops the daemon on release.
supervise() {
    local word status=0
    child=
    at_exit 'end_daemon KILL'
    spawn "$1"
    echo 'loligo: ready'
    while next_word; do
        if [ -n "$child" ] && ! kill -0 "$child" 2>/dev/null; then
            wait "$child" || status=$?
            echo "The daemon ended by itself, with status $status." >&2
            return $((status ? status : 1))
        fi
        case $word in
            release) end_daemon "$2"; return ;;
            stop) end_daemon TERM ;;
            kill) end_daemon KILL ;;
            pause) [ -z "$child" ] || kill -s STOP -- "-$child" ;;
            resume) [ -z "$child" ] || kill -s CONT -- "-$child" ;;
            start) [ -n "$child" ] || spawn "$1" ;;
            *) continue ;;
        esac
        echo 'loligo: ready'
    done
}
