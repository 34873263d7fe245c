"""The part of teuthology's interface that Ceph's tasks use. Loligo does the work behind it."""
