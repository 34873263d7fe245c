# .gitlab-ci.yml. The runner has Loligo on its PATH, and the project's variables hold OS_AUTH_URL and a credential.
cluster-tests:
  variables:
    CLUSTER: ci-$CI_JOB_ID
  script:
  - loligo openstack --suite qa --name $CLUSTER --archive results --keep none --no-page
  after_script:
  - loligo openstack --teardown --force --name $CLUSTER
  artifacts:
    when: always
    paths: [results]
    reports:
      junit: results/*/junit.xml
