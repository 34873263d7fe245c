# Notes how a change is undone, from its input, before the change is made. If the job never ends, nuke runs the note.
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

# Says that the change is in place, and returns when Loligo says so, hangs up or has been silent for a minute.
hold() {
    local word
    echo 'loligo: ready'
    while read -r -t 60 word && [ "$word" != release ]; do :; done
}

# Sets $word, to nothing if none comes in a moment. Fails when Loligo hangs up or has been silent for a minute.
# A read that times out loses part of its word, so this only looks, and rests on a pipe that stays empty.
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

# However this shell ends, and even if no one reads its output any more.
at_exit() {
    trap '' PIPE
    trap 'exit 143' TERM HUP INT
    trap "trap '' TERM HUP INT; $1" EXIT
}

# Runs a command in a process group of its own, whose id is then $child.
spawn() {
    set -m
    (trap - PIPE && exec bash --norc -c -- "$1") </dev/null 9<&- &
    child=$!
    set +m
}
