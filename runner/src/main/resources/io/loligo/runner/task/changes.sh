# Saves standard input as the script that undoes the change named $1. Call it before making the change. If the job never
# cleans up, 'loligo nuke' runs the script.
note_undo() {
    mkdir -p -- "$LOLIGO_STATE/undo"
    { echo "PATH=$PATH"; cat; } >"$LOLIGO_STATE/undo/$(date +%s%N)-$1"
}

undo() {
    local note
    for note in "$LOLIGO_STATE"/undo/*-"$1"; do
        [ ! -e "$note" ] || { bash -e -- "$note" </dev/null && rm -f -- "$note"; } || return
    done
}

# Reports that the change is in place. Returns when Loligo releases it, disconnects or has been silent for a minute.
hold() {
    local word
    echo 'loligo: ready'
    while read -r -t 60 word && [ "$word" != release ]; do :; done
}

# Sets $word to Loligo's next request, or to nothing if none is waiting. Fails when Loligo disconnects or has been
# silent for a minute. A read that times out can lose part of a word, so this polls, and sleeps by reading an empty
# pipe.
next_word() {
    word=
    [ -n "${rests-}" ] || { exec 9<> <(:); rests=0; }
    if read -r -t 0; then
        rests=0
        read -r -t 60 word
    else
        read -r -t 0.05 -u 9 || true
        [ $((++rests)) -lt 1200 ]
    fi
}

# Runs $1 when this shell exits for any reason, even if its output has been closed.
at_exit() {
    trap '' PIPE
    trap 'exit 143' TERM HUP INT
    trap "trap '' TERM HUP INT; $1" EXIT
}

# Starts a command in its own process group, and sets $child to the group's id.
spawn() {
    set -m
    (trap - PIPE && exec bash --norc -c -- "$1") </dev/null 9<&- &
    child=$!
    set +m
}
