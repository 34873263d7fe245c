"""Talks to the members of etcd through their JSON gateway."""
import base64
import json
import os
import time
import urllib.request

# The members are on the test's own network, so no proxy may stand between.
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def call(member, operation, **fields):
    address = os.environ[f"LOLIGO_ADDRESS_ETCD_{member}"]
    body = json.dumps({name: base64.b64encode(text.encode()).decode() for name, text in fields.items()})
    with OPENER.open(f"http://{address}:22379/v3/kv/{operation}", body.encode(), timeout=10) as reply:
        return json.load(reply)


def put(member, key, value):
    call(member, "put", key=key, value=value)


def get(member, key):
    return base64.b64decode(call(member, "range", key=key)["kvs"][0]["value"]).decode()


def wait_for_leader(member):
    deadline = time.monotonic() + 120
    while True:
        try:
            return put(member, "probe", "up")
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)
