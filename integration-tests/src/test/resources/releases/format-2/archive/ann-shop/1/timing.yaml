elapsed: 1.142
end: 2026-12-25_00:45:32
marks:
- interval: 0.788
  message: script enter
- interval: 0.843
  message: script exit
start: 2026-12-25_00:45:31
