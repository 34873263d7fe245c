<?xml version="1.0" encoding="utf-8"?><testsuites><testsuite name="pytest" errors="1" failures="1" skipped="2" tests="6" time="0.054" timestamp="2026-12-24T18:22:58.442897" hostname="node"><testcase classname="test_store" name="test_put" time="0.001" /><testcase classname="test_store" name="test_copies[1]" time="0.001" /><testcase classname="test_store" name="test_copies[2]" time="0.001"><failure message="AssertionError: lost &lt;a&gt; copy &amp; more&#10;assert 2 == 1">n = 2

    @pytest.mark.parametrize("n", [1, 2])
&gt;   def test_copies(n): assert n == 1, "lost &lt;a&gt; copy &amp; more"
E   AssertionError: lost &lt;a&gt; copy &amp; more
E   assert 2 == 1

test_store.py:4: AssertionError</failure></testcase><testcase classname="test_store" name="test_disk" time="0.000"><skipped type="pytest.skip" message="needs a disk">test_store.py:5: needs a disk</skipped></testcase><testcase classname="test_store" name="test_known" time="0.001"><skipped type="pytest.xfail" message="" /></testcase><testcase classname="test_store" name="test_join" time="0.001"><error message="failed on setup with &quot;RuntimeError: no quorum&quot;">@pytest.fixture
&gt;   def cluster(): raise RuntimeError("no quorum")
E   RuntimeError: no quorum

test_store.py:10: RuntimeError</error></testcase></testsuite></testsuites>