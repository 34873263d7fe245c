meta:
- desc: Each volume is as large as was asked, and keeps its own data in its last megabyte.
tasks:
- exec:
    all-hosts:
    - |
      set -eu
      mapfile -t volumes <<<"$LOLIGO_VOLUMES"
      last=$((LOLIGO_VOLUME_GB * 1024 - 1))
      pattern() { yes "$1" | head -c 1048576; }
      for volume in "${volumes[@]}"; do
        bytes=$(if [ -b "$volume" ]; then blockdev --getsize64 "$volume"; else stat -Lc %s "$volume"; fi)
        test "$bytes" -eq $((LOLIGO_VOLUME_GB << 30))
        pattern "$volume" | dd of="$volume" bs=1M seek=$last iflag=fullblock conv=notrunc,fsync status=none
      done
      for volume in "${volumes[@]}"; do
        test "$(dd if="$volume" bs=1M skip=$last count=1 status=none | cksum)" = "$(pattern "$volume" | cksum)"
        echo "$volume holds its data" | tee -a "$TESTDIR/archive/disks.txt"
      done
