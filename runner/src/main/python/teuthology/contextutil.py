"""Nested context managers, and a counted retry loop."""

from __future__ import annotations

import contextlib
import logging
import time
from typing import Any, Callable, ContextManager, Iterator

from teuthology.exceptions import MaxWhileTries

__all__ = ["MaxWhileTries", "nested", "safe_while"]

log = logging.getLogger(__name__)


@contextlib.contextmanager
def nested(*managers: Callable[[], ContextManager[Any]]) -> Iterator[list[Any]]:
    """
    Calls each function and enters the context manager that it returns, then exits them in reverse order. The first
    error is raised, and later ones are logged.
    """
    entered: list[ContextManager[Any]] = []
    error: BaseException | None = None
    try:
        values = []
        for make in managers:
            manager = make()
            values.append(manager.__enter__())
            entered.append(manager)
        yield values
    except BaseException as raised:
        error = raised
    for manager in reversed(entered):
        error = _exit(manager, error)
    if error is not None:
        raise error


def _exit(manager: ContextManager[Any], error: BaseException | None) -> BaseException | None:
    """Exits one manager, and returns the error to pass to the next."""
    try:
        if error is None:
            manager.__exit__(None, None, None)
        elif manager.__exit__(type(error), error, error.__traceback__):
            return None
    except BaseException as raised:
        if error is None:
            return raised
        if raised is not error:
            log.exception("A clean-up failed as well.")
    return error


class safe_while:
    """
    A retry loop that cannot go on for ever:

        with safe_while(sleep=2, tries=10, action="the mount") as proceed:
            while proceed():
                ...
    """

    def __init__(
        self,
        sleep: float = 6,
        increment: float = 0,
        tries: int = 10,
        timeout: float = 0,
        action: str | None = None,
        _raise: bool = True,
        _sleeper: Callable[[float], object] | None = None,
    ) -> None:
        self.sleep = sleep
        self.increment = increment
        self.tries = tries
        self.timeout = timeout
        self.action = action
        self.counter = 0
        self.total_seconds: float = 0
        self._raise = _raise
        self._sleeper = _sleeper or time.sleep

    def __enter__(self) -> safe_while:
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def __call__(self) -> bool:
        if self.counter > 0:
            if (self.total_seconds >= self.timeout) if self.timeout > 0 else (0 < self.tries <= self.counter):
                return self._give_up()
            pause = self.sleep + self.increment * (self.counter - 1)
            if self.timeout > 0:
                pause = min(pause, self.timeout - self.total_seconds)
            self._sleeper(pause)
            self.total_seconds += pause
        self.counter += 1
        return True

    def _give_up(self) -> bool:
        subject = f"'{self.action}' " if self.action else ""
        message = f"{subject}reached maximum tries ({self.counter}) after waiting for {self.total_seconds:.10g} seconds"
        if self._raise:
            raise MaxWhileTries(message)
        log.warning(message)
        return False
