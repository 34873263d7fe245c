import pytest
from members import get, put, wait_for_leader


def setup_module():
    for member in (1, 2):
        wait_for_leader(member)


def test_the_killed_member_is_gone():
    with pytest.raises(OSError):
        get(0, "from-0")


def test_earlier_writes_survive():
    assert get(1, "from-0") == "hello"


def test_two_members_take_writes():
    put(1, "late", "still here")
    assert get(2, "late") == "still here"
