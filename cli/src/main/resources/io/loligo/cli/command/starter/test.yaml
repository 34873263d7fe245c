# 'loligo tasks' lists what else can go here.
tasks:
- exec:
    server.0:
    - echo hello | dd of=$LOLIGO_VOLUME_0 conv=notrunc,fsync
    - head -c 5 $LOLIGO_VOLUME_0 | grep hello
    client.0:
    - echo "the server is at $LOLIGO_ADDRESS_SERVER_0" >$TESTDIR/archive/note
