failure_reason: '1 test case failed: get'
seen_at_millis: 1798159533350
status: fail
success: false
