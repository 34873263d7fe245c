# Arguments: the change's name, the group, the device to make the group on if it is missing, the volume, its size.
make_volume() {
    if ! vgs -- "$2" >/dev/null 2>&1; then
        if [ -z "$3" ]; then
            echo "There is no volume group '$2', and the node has no volume to make it on. See --volume-group." >&2
            return 1
        fi
        note_undo "$1" <<<"$(printf 'lvremove -qy %q || true; vgremove -q %q </dev/null && pvremove -q %q' "$2/$4" "$2" "$3")"
        # With no terminal to ask for confirmation, vgcreate refuses a device that holds any data.
        vgcreate -q -- "$2" "$3" </dev/null || { rm -f -- "$LOLIGO_STATE"/undo/*-"$1"; return 1; }
    else
        note_undo "$1" <<<"$(printf '! lvs %q >/dev/null 2>&1 || lvremove -qy %q' "$2/$4" "$2/$4")"
    fi
    lvcreate -qy --wipesignatures y --name "$4" --size "$5" -- "$2"
}

# Writes standard input to a file, and notes how to restore the old state. Arguments: the change's name, the path, the
# mode or nothing.
place_file() {
    local path=$2 saved=$LOLIGO_STATE/saved-$1 top
    [[ $path = /* ]] || path=$TESTDIR/$path
    top=$path
    while [ ! -e "$(dirname -- "$top")" ]; do top=$(dirname -- "$top"); done
    if [ -e "$path" ]; then
        mkdir -p -- "$LOLIGO_STATE"
        cp -p -- "$path" "$saved"
        note_undo "$1" <<<"$(printf 'cp -p -- %q %q; rm -- %q' "$saved" "$path" "$saved")"
    else
        note_undo "$1" <<<"$(printf 'rm -f -- %q; [ ! -d %q ] || find %q -depth -type d -empty -delete' "$path" "$top" "$top")"
    fi
    mkdir -p -- "$(dirname -- "$path")"
    cat >"$path"
    [ -z "$3" ] || chmod -- "$3" "$path"
}

# Unpacks standard input in $TESTDIR/$1. It goes through a file, since tar cannot detect the compression of a pipe.
unpack() {
    local file
    mkdir -p -- "$TESTDIR/$1"
    file=$(mktemp -p "$TESTDIR/$1")
    cat >"$file"
    tar -C "$TESTDIR/$1" --no-same-owner -xf "$file"
    rm -f -- "$file"
}
