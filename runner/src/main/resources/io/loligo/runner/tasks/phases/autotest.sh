find_client() {
    client=$(find "$TESTDIR/autotest" -maxdepth 4 \( -path '*/client/bin/autotest' -o -path '*/client/autotest-local' \) | head -n 1)
    [ -n "$client" ] || { echo "The source has no client/bin/autotest or client/autotest-local." >&2; return 1; }
    # A shebang that names plain python means Python 2, which current systems install under another name.
    python=
    if head -n 1 "$client" | grep -qE '^#!.*[/ ]python2?( |$)'; then
        for name in python2 python2.7 python; do
            if "$name" -c 'print "2"' >/dev/null 2>&1; then python=$name; return; fi
        done
        echo "The client is written in Python 2, which the node lacks. Install python2, as with the site's 'prepare'." >&2
        return 1
    fi
}

prepare_client() {
    find_client
    [ -d "$TESTDIR/autotest-tests" ] || return 0
    mkdir -p "${client%/client/*}/client/tests"
    flock "$TESTDIR/autotest-tests" cp -an "$TESTDIR/autotest-tests/." "${client%/client/*}/client/tests"
}

# Arguments: the tag, the test, the directory that it works in. Its input is the control file.
run_autotest() {
    local results status=0
    find_client
    results=${client%/client/*}/client/results/$1
    cat >"$TESTDIR/autotest/control.$1"
    mkdir -p -- "$3" "$TESTDIR/archive/autotest"
    ${python:+"$python" -u} "$client" --verbose --harness=simple "--tag=$1" "$TESTDIR/autotest/control.$1" 3>&1 </dev/null || status=$?
    [ ! -d "$results" ] || mv -- "$results" "$TESTDIR/archive/autotest/"
    [ $status = 0 ] || return $status
    # The client can exit 0 after a test that failed.
    results=$TESTDIR/archive/autotest/$1/status
    ! grep -E '^\s*(END )?(FAIL|ERROR|ABORT|TEST_NA)\b' -- "$results" || return 1
    grep -qE '^\s*END GOOD\b' -- "$results" || { echo "Its status file does not say END GOOD." >&2; return 1; }
}
