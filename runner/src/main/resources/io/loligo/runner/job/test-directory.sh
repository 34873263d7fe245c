# These run for every node of every job, so they start few programs.

# mkdir either makes it or fails, so two jobs cannot both take one node.
make_test_directory() {
    local cluster variables
    [ -d "${TESTDIR%/*}/" ] || mkdir -p -- "${TESTDIR%/*}/"
    # A job that has ended left this for a person to look at.
    [ ! -e "$TESTDIR/.loligo-ended" ] || mv -- "$TESTDIR" "$TESTDIR.earlier-$(date +%s)-$$"
    if ! mkdir -- "$TESTDIR"; then
        [ -e "$TESTDIR" ]
        echo stale
        return
    fi
    # A directory that is half made would look stale to the next job.
    trap '[ $? = 0 ] || { rm -rf -- "$TESTDIR"; rm -f -- "$LOLIGO_STATE/test-directory"; }' EXIT
    # The login's home may be read-only, which costs only the note for nuke.
    mkdir -p -- "$TESTDIR/archive" "$LOLIGO_STATE" 2>/dev/null || mkdir -p -- "$TESTDIR/archive"
    echo "$TESTDIR" 2>/dev/null >"$LOLIGO_STATE/test-directory" || true
    IFS= read -r -d '' cluster || true
    printf %s "$cluster" >"$LOLIGO_CLUSTER"
    IFS= read -r -d '' variables || true
    umask 077
    printf %s "$variables" 2>/dev/null >"$LOLIGO_STATE/variables" || true
}

# Prints the first few leftovers. If there are none, and nothing to fetch either, it removes the directory and prints a slash.
# With an argument it first removes the working files. A file system that is still mounted among them counts as a leftover.
inspect_test_directory() {
    local path left=() archived
    shopt -s nullglob dotglob
    for path in ${1:+"$TESTDIR"/*}; do
        [[ $path != "$TESTDIR/archive" && $path != "$LOLIGO_CLUSTER" ]] || continue
        if [[ -d $path && ! -L $path ]]; then
            ! mountpoint -q -- "$path" || continue
            find "$path" -xdev -type d ! -perm -700 -exec chmod u+rwx {} \; 2>/dev/null || true
        fi
        rm -rf --one-file-system -- "$path" || true
    done
    for path in "$TESTDIR"/*; do
        [[ $path = "$TESTDIR/archive" || $path = "$LOLIGO_CLUSTER" ]] || left+=("${path##*/}")
    done
    archived=("$TESTDIR"/archive/*)
    if [ ${#left[@]} != 0 ]; then
        printf '%s\n' "${left[@]:0:10}"
    elif [[ ${#archived[@]} = 0 && -r $TESTDIR/archive ]]; then
        remove_test_directory
        echo /
    fi
}

leave_test_directory() {
    : >"$TESTDIR/.loligo-ended"
}

# Leftovers stay as evidence. They have been reported.
remove_test_directory() {
    rm -rf --one-file-system -- "$TESTDIR/archive" "$LOLIGO_CLUSTER" "$LOLIGO_STATE/variables"
    rmdir --ignore-fail-on-non-empty -- "$TESTDIR"
    [ -e "$TESTDIR" ] || rm -f -- "$LOLIGO_STATE/test-directory"
    rmdir -- "$LOLIGO_STATE/undo" "$LOLIGO_STATE" "${LOLIGO_STATE%/*}" 2>/dev/null || true
}
