cores=$TESTDIR/archive/coredump
pattern=/proc/sys/kernel/core_pattern
# This file keeps the core pattern across a reboot. Its first line is a comment that saves the original pattern.
setting=/etc/sysctl.d/zz-loligo-cores.conf

catch_cores() {
    mkdir -p -m 1777 -- "$cores"
    [ -d /etc/sysctl.d ] || mkdir -p /etc/sysctl.d
    [ -e $setting ] || printf '#%s\n' "$(<$pattern)" >$setting
    printf '%s\n' "${cores//%/%%}/%t.%p.core" >$pattern
    printf 'kernel.core_pattern=%s\n' "$(<$pattern)" >>$setting
}

# A core's notes name the files that were mapped, and the program comes first.
program_of() {
    head -c 262144 "$1" | tr '\0' '\n' | grep -a '^/' | while read -r file; do
        if [ -f "$file" ] && [ -x "$file" ]; then
            echo "$file"
            break
        fi
    done
}

# Prints each core dump and its program. With an argument, also copies the program beside the core dump.
list_cores() {
    for core in "$cores"/*.core; do
        [ -e "$core" ] || continue
        program=$(program_of "$core")
        [ -z "${1:-}" ] || [ -z "$program" ] || cp -- "$program" "$cores/"
        echo "${core##*/} from ${program:-an unknown program}"
    done
}

gather_cores() {
    if [ -e $setting ]; then
        IFS= read -r original <$setting || true
        [[ $original != '#'* ]] || printf '%s\n' "${original#?}" >$pattern
        rm $setting
    fi
    list_cores with-programs
}
