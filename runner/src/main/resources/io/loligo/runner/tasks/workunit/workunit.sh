first_missing() {
    for path; do
        if [ ! -e "$path" ]; then
            printf '%s\n' "$path"
            return
        fi
    done
}

make_own_directory() {
    mkdir -p -- "$1"
    [ -z "${SUDO_USER:-}" ] || chown -- "$2" "$1"
}

unpack_and_list() {
    mkdir -- "$1"
    tar -C "$1" --no-same-owner --warning=no-timestamp -xf -
    cd -- "$1/$2"
    [ ! -e Makefile ] || make >&2
    find . -executable -xtype f -printf '%P\0'
}

run_unit() {
    mkdir -p -- "$1"
    cd -- "$1"
    if [ "$3" = true ]; then ulimit -c "$(ulimit -Hc)"; fi
    exec timeout --kill-after=60 "$2" "${@:4}"
}
