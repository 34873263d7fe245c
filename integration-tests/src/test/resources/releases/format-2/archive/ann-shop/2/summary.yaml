description: shop/{cache/on test}
duration: 0.238
failure_reason: '1 test case failed: get'
flavor: default
owner: ann@lab
served_before:
  loligo-ad32f-mljsdm-0:
  - ann-2026-12-25_00:45:28-shop-main-distro-default-openstack/1
status: fail
success: false
