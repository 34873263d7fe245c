# These functions run for every node of every job, so they start few programs.

# mkdir fails if the directory exists, so two jobs cannot both take one node.
make_test_directory() {
    local cluster variables
    [ -d "${TESTDIR%/*}/" ] || mkdir -p -- "${TESTDIR%/*}/"
    # Move aside a directory that a finished job left for inspection.
    [ ! -e "$TESTDIR/.loligo-ended" ] || mv -- "$TESTDIR" "$TESTDIR.earlier-$(date +%s)-$$"
    if ! mkdir -- "$TESTDIR"; then
        [ -e "$TESTDIR" ]
        echo stale
        return
    fi
    # Clean up on failure, since a half-made directory would look stale to the next job.
    trap '[ $? = 0 ] || { rm -rf -- "$TESTDIR"; rm -f -- "$LOLIGO_STATE/test-directory"; }' EXIT
    # The login's home may be read-only. That only loses the record of the test directory, which nuke uses.
    mkdir -p -- "$TESTDIR/archive" "$LOLIGO_STATE" 2>/dev/null || mkdir -p -- "$TESTDIR/archive"
    echo "$TESTDIR" 2>/dev/null >"$LOLIGO_STATE/test-directory" || true
    IFS= read -r -d '' cluster || true
    printf %s "$cluster" >"$LOLIGO_CLUSTER"
    IFS= read -r -d '' variables || true
    umask 077
    printf %s "$variables" 2>/dev/null >"$LOLIGO_STATE/variables" || true
}

# Prints the first few leftover files. If there are none, and nothing to fetch, removes the directory and prints "/".
# With an argument, first removes the working files. A file system still mounted among them counts as a leftover.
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

# Leftover files, which inspect_test_directory has reported, stay as evidence.
remove_test_directory() {
    rm -rf --one-file-system -- "$TESTDIR/archive" "$LOLIGO_CLUSTER" "$LOLIGO_STATE/variables"
    rmdir --ignore-fail-on-non-empty -- "$TESTDIR"
    [ -e "$TESTDIR" ] || rm -f -- "$LOLIGO_STATE/test-directory"
    rmdir -- "$LOLIGO_STATE/undo" "$LOLIGO_STATE" "${LOLIGO_STATE%/*}" 2>/dev/null || true
}
