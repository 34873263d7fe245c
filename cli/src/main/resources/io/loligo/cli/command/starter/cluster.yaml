# The file called % makes a job of each combination: this file, one from size/, and test.yaml, merged in that order.
roles:
- [server.0]
- [client.0]
