description: starter/{cluster size/small test}
duration: 1.879
flavor: default
owner: ann@lab
success: true
