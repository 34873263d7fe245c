# Every helper program holds these words, so that no other file of its name is ever removed.
mark='Put here by Loligo'

# Prints a line for each fact. Unless the argument is empty, one of them is whether the login can be root.
describe_node() {
    local offset
    echo "path=$PATH"
    echo "home=$PWD"
    echo "names=$(uname -n) $(timeout 2 hostname -f 2>/dev/null)"
    if [ -n "$1" ] && { [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null; }; then echo root=yes; fi
    # POSIX counts a time zone's offset westwards. The file's last line has the rules for summer time too.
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

# For a node where Loligo cannot be root. Arguments: each program's name and text. Prints the new directory.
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
