description: shop/{cache/off test}
duration: 0.421
flavor: default
owner: ann@lab
success: true
