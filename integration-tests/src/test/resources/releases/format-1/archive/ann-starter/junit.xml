<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="ann-2026-12-21_02:46:38-starter-main-distro-default-openstack" tests="2" failures="1" errors="0" time="11.864">
<testsuite name="starter" tests="2" failures="1" errors="0" time="11.864" timestamp="2026-12-21T02:46:49">
<testcase classname="starter" name="starter/{cluster size/large test}" time="1.766"><failure type="fail" message="Command failed on loligo-7edf5-1-1 with status 1: &apos;echo broken; false&apos;">Job 1: Command failed on loligo-7edf5-1-1 with status 1: 'echo broken; false'
broken</failure></testcase>
<testcase classname="starter" name="starter/{cluster size/small test}" time="1.879"></testcase>
</testsuite>
</testsuites>
