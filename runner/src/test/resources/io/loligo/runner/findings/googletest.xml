<?xml version="1.0" encoding="UTF-8"?>
<testsuites tests="4" failures="1" disabled="1" errors="0" time="0" timestamp="2026-12-24T18:23:02.031" name="AllTests">
  <testsuite name="Store" tests="4" failures="1" disabled="1" skipped="1" errors="0" time="0" timestamp="2026-12-24T18:23:02.031">
    <testcase name="Put" file="store_test.cc" line="2" status="run" result="completed" time="0" timestamp="2026-12-24T18:23:02.031" classname="Store" />
    <testcase name="Copies" file="store_test.cc" line="3" status="run" result="completed" time="0" timestamp="2026-12-24T18:23:02.031" classname="Store">
      <failure message="store_test.cc:3&#x0A;Expected equality of these values:&#x0A;  2&#x0A;  1" type=""><![CDATA[store_test.cc:3
Expected equality of these values:
  2
  1]]></failure>
      <failure message="store_test.cc:3&#x0A;Value of: false&#x0A;  Actual: false&#x0A;Expected: true&#x0A;second" type=""><![CDATA[store_test.cc:3
Value of: false
  Actual: false
Expected: true
second]]></failure>
    </testcase>
    <testcase name="Disk" file="store_test.cc" line="4" status="run" result="skipped" time="0" timestamp="2026-12-24T18:23:02.031" classname="Store">
      <skipped message="store_test.cc:4&#x0A;needs a disk"><![CDATA[store_test.cc:4
needs a disk]]></skipped>
    </testcase>
    <testcase name="DISABLED_Old" file="store_test.cc" line="5" status="notrun" result="suppressed" time="0" timestamp="1970-01-01T00:00:00.000" classname="Store" />
  </testsuite>
</testsuites>
