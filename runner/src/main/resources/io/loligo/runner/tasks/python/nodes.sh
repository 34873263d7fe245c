# Every helper program contains this text, so that clean-up never removes another file of the same name.
mark='Put here by Loligo'

# Prints a key=value line for each fact about the node. If $1 is not empty, also checks whether the user can be root.
describe_node() {
    local offset
    echo "path=$PATH"
    echo "home=$PWD"
    echo "names=$(uname -n) $(timeout 2 hostname -f 2>/dev/null)"
    if [ -n "$1" ] && { [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null; }; then echo root=yes; fi
    # In a POSIX time zone the offset's sign is reversed. The last line of /etc/localtime also has the daylight saving
    # rules.
    offset=$(date +%:z)
    if [ -z "${TZ:-}" ] && [ -r /etc/localtime ] && tail -n 1 /etc/localtime | grep -qax '[A-Za-z<][-+<>:,./A-Za-z0-9]*'; then
        echo "zone=$(tail -n 1 /etc/localtime)"
    else
        echo "zone=LOCAL$(tr +- -+ <<<"$offset")"
    fi
}

# Arguments: the change's name, then each program's name and text. A program that is there already stays.
install_helpers() {
    local change=$1 missing=()
    shift
    while [ $# -gt 0 ]; do
        [ -e "/usr/bin/$1" ] || missing+=("/usr/bin/$1" "$2")
        shift 2
    done
    set -- "${missing[@]}"
    while [ $# -gt 0 ]; do
        printf '! grep -qsF %q %q || rm -f %q\n' "$mark" "$1" "$1"
        shift 2
    done | note_undo "$change"
    write_programs "${missing[@]}"
}

# Installs the helpers in a new temporary directory and prints its path, for a node where Loligo cannot be root.
# Arguments: each program's name and text.
install_private_helpers() {
    cd -- "$(mktemp -d)"
    write_programs "$@"
    pwd
}

write_programs() {
    while [ $# -gt 0 ]; do
        printf %s "$2" >"$1"
        chmod 755 -- "$1"
        shift 2
    done
}
