# mkdir either makes it or fails, so two jobs cannot both take one node.
make_test_directory() {
    mkdir -p -- "${TESTDIR%/*}/"
    if ! mkdir -- "$TESTDIR"; then
        [ -e "$TESTDIR" ]
        echo stale
        return
    fi
    { mkdir -p -- "$LOLIGO_STATE" && echo "$TESTDIR" >"$LOLIGO_STATE/test-directory"; } 2>/dev/null || true
    mkdir -- "$TESTDIR/archive"
    cat >"$LOLIGO_CLUSTER"
}

list_leftovers() {
    ls -A -- "$TESTDIR" | grep -vxF -e archive -e "${LOLIGO_CLUSTER##*/}" | head -n 10
}

# Leftovers stay as evidence. They have been reported.
remove_test_directory() {
    rm -rf --one-file-system -- "$TESTDIR/archive" "$LOLIGO_CLUSTER"
    rmdir --ignore-fail-on-non-empty -- "$TESTDIR"
    [ -e "$TESTDIR" ] || rm -f -- "$LOLIGO_STATE/test-directory"
    rmdir -- "$LOLIGO_STATE/undo" "$LOLIGO_STATE" "${LOLIGO_STATE%/*}" 2>/dev/null || true
}
