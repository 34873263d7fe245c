# .github/workflows/loligo.yaml. The runner has Loligo on its PATH, and the secrets hold an application credential.
name: cluster tests
on: [push]
jobs:
  test:
    runs-on: self-hosted
    env:
      OS_AUTH_URL: ${{ secrets.OS_AUTH_URL }}
      OS_APPLICATION_CREDENTIAL_ID: ${{ secrets.OS_APPLICATION_CREDENTIAL_ID }}
      OS_APPLICATION_CREDENTIAL_SECRET: ${{ secrets.OS_APPLICATION_CREDENTIAL_SECRET }}
      CLUSTER: ci-${{ github.run_id }}
    steps:
    - uses: actions/checkout@v4
    - run: loligo openstack --suite qa --name $CLUSTER --archive results --keep none --no-page
    - if: always()
      run: loligo openstack --teardown --force --name $CLUSTER
    # An artifact's paths can hold no colon, and a run's name has some.
    - if: always()
      run: cp results/*/junit.xml .
    - if: always()
      uses: actions/upload-artifact@v4
      with: {name: junit, path: junit.xml}
