<?xml version="1.0" encoding="UTF-8"?><testsuites name="ann-2026-12-25_00:45:28-shop-main-distro-default-openstack" tests="6" failures="2" errors="0" time="2.301">
    <testsuite name="shop" tests="2" failures="1" errors="0" time="2.301" timestamp="2026-12-25T00:45:31">
        <testcase classname="shop" name="shop/{cache/off test}" time="0.421"/>
        <testcase classname="shop" name="shop/{cache/on test}" time="0.238">
            <failure type="fail" message="1 test case failed: get">Job 2: 1 test case failed: get
</failure>
        </testcase>
    </testsuite>
    <testsuite name="shop/{cache/off test}" tests="2" failures="0" errors="0" skipped="0" time="0.421">
        <testcase classname="shop/{cache/off test}" name="put" time="0.500"/>
        <testcase classname="shop/{cache/off test}" name="get" time="0.000"/>
    </testsuite>
    <testsuite name="shop/{cache/on test}" tests="2" failures="1" errors="0" skipped="0" time="0.238">
        <testcase classname="shop/{cache/on test}" name="get" time="0.000">
            <failure message="stale read"/>
        </testcase>
        <testcase classname="shop/{cache/on test}" name="put" time="0.500"/>
    </testsuite>
</testsuites>
