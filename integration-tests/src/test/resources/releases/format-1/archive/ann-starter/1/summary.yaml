description: starter/{cluster size/large test}
duration: 1.766
failure_output: broken
failure_reason: 'Command failed on loligo-7edf5-1-1 with status 1: ''echo broken; false'''
flavor: default
owner: ann@lab
status: fail
success: false
