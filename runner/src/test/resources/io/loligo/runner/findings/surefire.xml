<?xml version="1.0" encoding="UTF-8"?>
<testsuite xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="https://maven.apache.org/surefire/maven-surefire-plugin/xsd/surefire-test-report.xsd" version="3.0.2" name="demo.StoreTest" time="0.05" tests="5" errors="1" skipped="1" failures="1" flakes="1">
  <properties>
  </properties>
  <testcase name="copies" classname="demo.StoreTest" time="0.094">
    <failure message="expected: &lt;2&gt; but was: &lt;1&gt;" type="org.opentest4j.AssertionFailedError"><![CDATA[org.opentest4j.AssertionFailedError: expected: <2> but was: <1>
	at demo.StoreTest.copies(StoreTest.java:5)
]]></failure>
    <rerunFailure message="expected: &lt;2&gt; but was: &lt;1&gt;" type="org.opentest4j.AssertionFailedError">
      <stackTrace><![CDATA[org.opentest4j.AssertionFailedError: expected: <2> but was: <1>
	at demo.StoreTest.copies(StoreTest.java:5)
]]></stackTrace>
    </rerunFailure>
  </testcase>
  <testcase name="put" classname="demo.StoreTest" time="0.015"/>
  <testcase name="disk" classname="demo.StoreTest" time="0.0">
    <skipped message="needs a disk"/>
  </testcase>
  <testcase name="join" classname="demo.StoreTest" time="0.012">
    <error message="no quorum" type="java.lang.IllegalStateException"><![CDATA[java.lang.IllegalStateException: no quorum
	at demo.StoreTest.join(StoreTest.java:6)
]]></error>
    <rerunError message="no quorum" type="java.lang.IllegalStateException">
      <stackTrace><![CDATA[java.lang.IllegalStateException: no quorum
	at demo.StoreTest.join(StoreTest.java:6)
]]></stackTrace>
    </rerunError>
  </testcase>
  <testcase name="flaky" classname="demo.StoreTest" time="0.004">
    <flakyFailure message="expected: &lt;true&gt; but was: &lt;false&gt;" type="org.opentest4j.AssertionFailedError">
      <stackTrace><![CDATA[org.opentest4j.AssertionFailedError: expected: <true> but was: <false>
	at demo.StoreTest.flaky(StoreTest.java:7)
]]></stackTrace>
    </flakyFailure>
  </testcase>
</testsuite>