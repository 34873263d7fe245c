# These run for every node of every job, so they start few programs.

# mkdir either makes it or fails, so two jobs cannot both take one node.
make_test_directory() {
    local cluster
    [ -d "${TESTDIR%/*}/" ] || mkdir -p -- "${TESTDIR%/*}/"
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
}

# Prints the first few leftovers. If there are none, and nothing to fetch either, it removes the directory and prints a slash.
inspect_test_directory() {
    local path left=() archived
    shopt -s nullglob dotglob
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

# Leftovers stay as evidence. They have been reported.
remove_test_directory() {
    rm -rf --one-file-system -- "$TESTDIR/archive" "$LOLIGO_CLUSTER"
    rmdir --ignore-fail-on-non-empty -- "$TESTDIR"
    [ -e "$TESTDIR" ] || rm -f -- "$LOLIGO_STATE/test-directory"
    rmdir -- "$LOLIGO_STATE/undo" "$LOLIGO_STATE" "${LOLIGO_STATE%/*}" 2>/dev/null || true
}
