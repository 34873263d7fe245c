meta:
- desc: Boots one node and runs one command on it.
roles:
- [client.0]
tasks:
- exec:
    client.0:
    - echo "Hello from $LOLIGO_NODE, which runs $(uname -sr)"
