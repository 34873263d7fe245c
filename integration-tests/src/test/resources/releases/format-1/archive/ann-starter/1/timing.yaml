elapsed: 7.477
end: 2026-12-21_02:46:59
marks:
- interval: 6.164
  message: exec enter
- interval: 6.434
  message: exec exit
start: 2026-12-21_02:46:52
