elapsed: 0.332
end: 2026-12-25_00:45:33
marks:
- interval: 0.162
  message: script enter
- interval: 0.19
  message: script exit
start: 2026-12-25_00:45:33
