elapsed: 7.99
end: 2026-12-21_02:47:00
marks:
- interval: 6.53
  message: exec enter
- interval: 7.176
  message: exec exit
start: 2026-12-21_02:46:52
