jobs: 2
