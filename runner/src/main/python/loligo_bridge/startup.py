"""What must happen before a task, or anything that a task uses, is imported."""

from __future__ import annotations

import _thread
import contextlib
import importlib
import os
import select
import signal
import sys
import types
from typing import Any


def exit_with_parent(pipe: int) -> None:
    """Ends this process and its children when Loligo exits. A native thread watches, since a task may never yield."""
    poll = select.poll()
    poll.register(pipe, select.POLLHUP)

    def watch() -> None:
        poll.poll()
        exit_now(0)

    _thread.start_new_thread(watch, ())


def exit_now(status: int) -> None:
    """Exits without waiting for greenlets or threads, since the watchdog of Ceph's ``ceph`` task never ends."""
    if status == 0 and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(status)


def patch_standard_library() -> None:
    """Makes sleeps, sockets and locks yield to other greenlets, and lets old task code run on a new Python."""
    from gevent import get_hub, monkey

    _skip_gevent_plugins()
    monkey.patch_all(dns=False, subprocess=False)
    # Otherwise sys.exit() in a task's greenlet would end the whole process.
    get_hub().SYSTEM_ERROR = ()
    _sample_from_sets()
    _restore_unittest_aliases()


def _skip_gevent_plugins() -> None:
    """Debian 12's gevent imports ``pkg_resources`` only to look for plugins, which takes half of Python's start."""
    # Some builds of zope, which gevent imports too, need the real module.
    with contextlib.suppress(ImportError):
        importlib.import_module("zope.event")
        importlib.import_module("zope.interface")
    if "pkg_resources" not in sys.modules:
        stand_in = sys.modules["pkg_resources"] = types.ModuleType("pkg_resources")
        setattr(stand_in, "iter_entry_points", lambda *_: ())
        try:
            importlib.import_module("gevent.events")
        finally:
            del sys.modules["pkg_resources"]


def _sample_from_sets() -> None:
    """Ceph's thrasher passes a dict's keys to ``random.sample``, which Python 3.11 rejects."""
    import random
    from collections.abc import Set

    original = random.Random.sample

    def sample(self: random.Random, population: Any, *args: Any, **kwargs: Any) -> Any:
        return original(self, list(population) if isinstance(population, Set) else population, *args, **kwargs)

    shared = getattr(random.sample, "__self__")
    setattr(random.Random, "sample", sample)
    setattr(random, "sample", shared.sample)


def _restore_unittest_aliases() -> None:
    """Python 3.12 dropped these names, which some of Ceph's tests use."""
    if sys.version_info >= (3, 12):
        from unittest import TestCase

        for old, new in (
            ("assertEquals", "assertEqual"),
            ("assertNotEquals", "assertNotEqual"),
            ("assertRegexpMatches", "assertRegex"),
            ("assertRaisesRegexp", "assertRaisesRegex"),
        ):
            setattr(TestCase, old, getattr(TestCase, new))
