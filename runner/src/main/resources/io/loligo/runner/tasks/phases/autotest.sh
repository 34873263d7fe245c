# Arguments: the tag, the test, the directory that it works in. Its input is the control file.
run_autotest() {
    local client results status=0
    client=$(find "$TESTDIR/autotest" -maxdepth 4 \( -path '*/client/bin/autotest' -o -path '*/client/autotest-local' \) | head -n 1)
    [ -n "$client" ] || { echo "The source has no client/bin/autotest or client/autotest-local." >&2; return 1; }
    results=${client%/client/*}/client/results/$1
    cat >"$TESTDIR/autotest/control.$1"
    mkdir -p -- "$3" "$TESTDIR/archive/autotest"
    "$client" --verbose --harness=simple "--tag=$1" "$TESTDIR/autotest/control.$1" 3>&1 </dev/null || status=$?
    [ ! -d "$results" ] || mv -- "$results" "$TESTDIR/archive/autotest/"
    [ $status = 0 ] || return $status
    # The client can exit 0 after a test that failed.
    results=$TESTDIR/archive/autotest/$1/status
    ! grep -E '^\s*(END )?(FAIL|ERROR|ABORT|TEST_NA)\b' -- "$results" || return 1
    grep -qE '^\s*END GOOD\b' -- "$results" || { echo "Its status file does not say END GOOD." >&2; return 1; }
}
