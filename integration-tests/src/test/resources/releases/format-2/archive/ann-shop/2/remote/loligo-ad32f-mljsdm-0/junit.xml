<testsuite><testcase name='put' time='0.5'/><testcase name='get'><failure message="stale read"/></testcase></testsuite>
