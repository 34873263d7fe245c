# 'loligo tasks' lists what else can go here.
env: {GREETING: hello}    # for every command; --env GREETING=hi replaces it
# secrets: [API_TOKEN]    # the value comes from your environment, and is masked
reports: [results.tap]    # JUnit XML or TAP, below $TESTDIR/archive
metrics:
  greeting_bytes: {better: lower}
tasks:
- exec:
    server.0:
    - echo hello | dd of=$LOLIGO_VOLUME_0 conv=notrunc,fsync
    - head -c 5 $LOLIGO_VOLUME_0 | grep hello
    client.0:
    - echo "the server is at $LOLIGO_ADDRESS_SERVER_0" >$TESTDIR/archive/note
# - copy: {server: {build/server: bin/server}}
- script:
    client.0: |
      printf '1..1\nok 1 - the greeting is %s\n' "$GREETING" >archive/results.tap
      echo "greeting_bytes ${#GREETING}" >>"$LOLIGO_METRICS"
  name: first tests
