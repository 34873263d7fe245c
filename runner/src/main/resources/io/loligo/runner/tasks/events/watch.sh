# Runs the command $1 and passes on its output until Loligo releases it. Fails if the command does. $2 is how many
# seconds to wait for late output after the release.
follow() {
    local word
    child=
    at_exit '[ -z "$child" ] || kill -s KILL -- "-$child" 2>/dev/null || true'
    # Force line buffering, since programs buffer their output when it is a pipe.
    if command -v stdbuf >/dev/null; then eval "$(stdbuf -oL env | grep -E '^(LD_PRELOAD|_STDBUF_O)=' | sed 's/^/export /')"; fi
    echo 'loligo: ready'
    spawn "$1"
    while next_word; do
        [ "$word" != release ] || sleep "$2"
        if [ -n "$child" ] && ! kill -0 "$child" 2>/dev/null; then
            wait "$child"
            child=
        fi
        [ "$word" != release ] || break
    done
    disown -a
}
