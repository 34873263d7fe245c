import os
import time

import pytest
from members import get, put, wait_for_leader


def setup_module():
    for member in range(3):
        wait_for_leader(member)


@pytest.mark.parametrize("writer", range(3))
def test_every_member_reads_a_write(writer):
    put(writer, f"from-{writer}", "hello")
    assert [get(member, f"from-{writer}") for member in range(3)] == ["hello"] * 3


def test_many_writes():
    writes = int(os.environ["WRITES"])
    start = time.monotonic()
    for number in range(writes):
        put(0, "counter", str(number))
    with open(os.environ["LOLIGO_METRICS"], "a") as metrics:
        print("writes_per_second", writes / (time.monotonic() - start), file=metrics)
    assert get(2, "counter") == str(writes - 1)
