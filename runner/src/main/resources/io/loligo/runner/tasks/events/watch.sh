# Passes on a command's output until it is released. It fails if the command does. The second argument is how many
# seconds late lines still get.
follow() {
    local word
    child=
    at_exit '[ -z "$child" ] || kill -s KILL -- "-$child" 2>/dev/null || true'
    # Programs that write to a pipe hold their lines back.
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
