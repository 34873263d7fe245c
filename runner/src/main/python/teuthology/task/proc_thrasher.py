"""Keeps copies of a command running, and replaces one now and then."""

from __future__ import annotations

import functools
import random
import time
from typing import Any

import gevent

from teuthology.orchestra import run
from teuthology.orchestra.remote import Remote


class ProcThrasher:
    """The command must exit when its input closes, and must be given ``stdin=PIPE`` and ``wait=False``."""

    def __init__(self, config: dict[str, Any], remote: Remote, *proc_args: Any, **proc_kwargs: Any) -> None:
        self.num_procs = config.get("num_procs", 5)
        self.rest_period = config.get("rest_period", 100)
        self.run_time = config.get("run_time", 1000)
        self._start_copy = functools.partial(remote.run, *proc_args, **proc_kwargs)
        self._greenlet: Any = None

    def start(self) -> None:
        if self._greenlet is None:
            self._greenlet = gevent.spawn(self._thrash)

    def join(self) -> None:
        self._greenlet.get()

    def _thrash(self) -> None:
        end = time.monotonic() + self.run_time
        copies = [self._start_copy() for _ in range(self.num_procs)]
        while time.monotonic() + self.rest_period < end:
            gevent.sleep(self.rest_period)
            _end([copies.pop(random.randrange(len(copies)))])
            copies.append(self._start_copy())
        gevent.sleep(max(0.0, end - time.monotonic()))
        _end(copies)


def _end(copies: list[run.RemoteProcess]) -> None:
    for copy in copies:
        copy.stdin.close()
    run.wait(copies)
