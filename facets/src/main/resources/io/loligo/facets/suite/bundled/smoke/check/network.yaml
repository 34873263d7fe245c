meta:
- desc: Each node reaches the SSH server of every node.
tasks:
- exec:
    all-hosts:
    - |
      set -eu
      test "$(wc -l <<<"$LOLIGO_PEERS")" -ge 2
      while read -r address port; do
        banner=$(timeout 60 bash -c 'head -c 4 </dev/tcp/$0/$1' "$address" "$port")
        test "$banner" = SSH-
        echo "$LOLIGO_NODE reaches $address" | tee -a "$TESTDIR/archive/network.txt"
      done <<<"$LOLIGO_PEERS"
