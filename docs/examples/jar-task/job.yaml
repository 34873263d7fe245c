roles:
- [server.0]
tasks:
- marker: server.0
- exec:
    server.0: [test -e $TESTDIR/marker]
