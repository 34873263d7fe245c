<testsuite><testcase name='put' time='0.5'/><testcase name='get'></testcase></testsuite>
