"""
One run of a task, from ``__enter__`` to ``__exit__``. Both run in one greenlet, since a lock or a timeout may span
them.
"""

from __future__ import annotations

import gc
import sys
import weakref
from typing import Any, Callable

import gevent
import yaml
from gevent.event import AsyncResult

from loligo_bridge import java, names, startup
from loligo_bridge.context import JobContext
from loligo_bridge.frames import Message
from loligo_bridge.outcome import Outcome
from teuthology.task import Task

_MOST_INTERRUPTS = 5


class RunningTask:
    def __init__(self, enter: Message, ctx: JobContext, outcome: Outcome, on_end: Callable[[int], object]) -> None:
        self._name = enter["name"]
        self._ctx = ctx
        self._outcome = outcome
        self._manager: Any = None
        self._call: int | None = enter["id"]
        self._leave: AsyncResult[Message] = AsyncResult()
        self._greenlet = gevent.spawn(self._run, enter)
        self._greenlet.link(lambda _: on_end(enter["id"]))

    def leave(self, message: Message) -> None:
        self._call = message["id"]
        self._leave.set(message)

    def cancel(self, call: int) -> None:
        if self._call == call:
            gevent.spawn(self._interrupt, call)

    def _run(self, enter: Message) -> None:
        self._answer(enter["id"], lambda: self._enter(enter))
        if self._manager is not None:
            leave = self._leave.get()
            self._answer(leave["id"], lambda: self._exit(leave))

    def _answer(self, call: int, work: Callable[[], None]) -> None:
        error: BaseException | None = None
        try:
            work()
        except java.Interrupted:
            pass
        except BaseException as raised:
            error = raised
        self._call = None
        self._outcome.report(call, error, entered=self._manager is not None)

    def _enter(self, enter: Message) -> None:
        self._outcome.error_for(enter["failure"])
        result = names.find_task(self._name)(ctx=self._ctx, config=yaml.safe_load(enter["config"]))
        if isinstance(result, Task):
            # A Task's end() and teardown() must run even if setup() or begin() raises.
            self._manager = result
        if hasattr(result, "__enter__"):
            result.__enter__()
            self._manager = result
        elif hasattr(result, "__next__") or hasattr(result, "__await__"):
            raise TypeError(f"none of the task {self._name} has run. One that yields needs @contextlib.contextmanager")

    def _exit(self, leave: Message) -> None:
        manager, self._manager = self._manager, None
        error = self._outcome.error_for(leave["failure"])
        if error is None:
            manager.__exit__(None, None, None)
            return
        try:
            raise error
        except Exception:
            manager.__exit__(*sys.exc_info())

    def _interrupt(self, call: int) -> None:
        """
        Interrupts the task. Its clean-up may take long, but a task that swallows the interrupt is interrupted again.
        """
        for _ in range(_MOST_INTERRUPTS):
            pending = self._throw(call)
            while self._call == call and pending() is not None:
                gevent.sleep(1)
                # The exception lives for as long as a finally or except block is handling it.
                gc.collect()
            if self._call != call:
                return
        print(f"The task {self._name} has ignored {_MOST_INTERRUPTS} requests to stop.", file=sys.stderr)
        startup.exit_now(1)

    def _throw(self, call: int) -> Callable[[], BaseException | None]:
        interrupt = java.Interrupted("the task is being stopped")

        def throw(error: BaseException) -> None:
            if self._call == call:
                self._greenlet.throw(error)

        # Only the event loop itself may switch to a greenlet that is waiting.
        gevent.get_hub().loop.run_callback(throw, interrupt)
        return weakref.ref(interrupt)
