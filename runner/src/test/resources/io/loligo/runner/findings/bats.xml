<?xml version="1.0" encoding="UTF-8"?>
<testsuites time="0.020">
<testsuite name="store.bats" tests="3" failures="1" errors="0" skipped="1" time="0.020" timestamp="2026-12-24T18:22:59" hostname="node">
    <testcase classname="store.bats" name="put works" time="0.011" />
    <testcase classname="store.bats" name="copies agree" time="0.009">
        <failure type="failure">(in test file store.bats, line 2)
  `@test &quot;copies agree&quot; { echo &quot;2 != 1&quot;; false; }&#39; failed
2 != 1</failure>
    </testcase>
    <testcase classname="store.bats" name="disk is used" time="0">
        <skipped>needs a disk</skipped>
    </testcase>

</testsuite>
</testsuites>
