"""Runs functions concurrently."""

from __future__ import annotations

import logging
from typing import Any, Callable

import gevent
from gevent.queue import Queue

from loligo_bridge.java import Interrupted

log = logging.getLogger(__name__)

# After one function has failed, the others get this many seconds to end by themselves.
_GRACE = 5


class parallel:
    """
    Leaving the block waits for all the functions, and raises the first exception. Iterating gives the results as they come.

        with parallel() as p:
            for remote in ctx.cluster.remotes:
                p.spawn(prepare, remote)
    """

    def __init__(self) -> None:
        self._greenlets: list[Any] = []
        self._endings: Queue[tuple[Any, BaseException | None]] = Queue()
        self._untaken = 0

    def spawn(self, func: Callable[..., Any], *args: Any, **kwargs: Any) -> None:
        def call() -> None:
            try:
                self._endings.put((func(*args, **kwargs), None))
            except BaseException as error:
                self._endings.put((None, error))

        self._untaken += 1
        self._greenlets.append(gevent.spawn(call))

    def __iter__(self) -> parallel:
        return self

    def __next__(self) -> Any:
        if self._untaken == 0:
            raise StopIteration()
        result, error = self._endings.get()
        self._untaken -= 1
        if isinstance(error, StopIteration):
            # The caller's loop would mistake this exception for the end of the results.
            raise RuntimeError("a function raised StopIteration") from error
        if error is not None:
            raise error
        return result

    def __enter__(self) -> parallel:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error is not None:
            self._stop_others(error)
            return
        try:
            for _ in self:
                pass
        except BaseException as first:
            self._stop_others(first)
            raise

    def _stop_others(self, first: BaseException) -> None:
        """Stops the remaining functions, which would otherwise act on a cluster that is being taken down."""
        try:
            gevent.joinall(self._greenlets, timeout=0 if isinstance(first, Interrupted) else _GRACE)
        finally:
            gevent.killall([each for each in self._greenlets if not each.dead], Interrupted)
        while not self._endings.empty():
            _, error = self._endings.get()
            if isinstance(error, Exception):
                log.error("Another function in parallel failed as well.", exc_info=error)
