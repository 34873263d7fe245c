"""Requests to Loligo's Java side, which owns the machines, SSH and the log. Waiting here yields to other greenlets."""

from __future__ import annotations

import itertools
import logging
from typing import Any, Protocol

from gevent.event import AsyncResult

from loligo_bridge.frames import Message, Writer


class Interrupted(BaseException):
    """
    A timeout has expired, or the job is being stopped. This is not an Exception, so that retry loops do not catch it.
    """


class RequestError(RuntimeError):
    """Loligo could not do what was asked."""


class Unavailable(RequestError):
    """A machine or the cloud could not be used, which is not the test's fault."""


class CommandListener(Protocol):
    def on_output(self, stream: str, data: bytes) -> None:
        ...

    def on_end(self, ending: Message) -> None:
        ...


commands: dict[int, CommandListener] = {}

_writer: Writer
_ids = itertools.count(1)
_replies: dict[int, AsyncResult[Message]] = {}


def connect(writer: Writer) -> None:
    global _writer
    _writer = writer


def new_id() -> int:
    return next(_ids)


def tell(kind: str, **fields: Any) -> None:
    """Sends a message that has no reply."""
    _writer.send({"type": kind, **fields})


def ask(kind: str, data: bytes = b"", request_id: int | None = None, **fields: Any) -> Any:
    """Sends a request, and returns the value of the reply. If the wait is interrupted, Loligo cancels the request."""
    number = request_id or new_id()
    _replies[number] = AsyncResult()
    try:
        _writer.send({"type": "Request", "id": number, "call": {"type": kind, **fields}}, data)
        reply = _replies[number].get()
    except BaseException:
        tell("Abort", id=number)
        raise
    finally:
        del _replies[number]
    if reply["error"] is not None:
        raise (Unavailable if reply["unavailable"] else RequestError)(reply["error"])
    return reply["value"]


def deliver(message: Message, data: bytes) -> None:
    """Passes a reply, or a command's output or exit, to the code that waits for it, if there still is any."""
    kind, number = message["type"], message["id"]
    if kind == "Reply" and number in _replies:
        _replies[number].set(message)
    elif kind == "Output" and number in commands:
        commands[number].on_output(message["stream"], data)
    elif kind == "Ended" and number in commands:
        commands.pop(number).on_end(message)


class LogHandler(logging.Handler):
    """Sends Python's logging to the job's log."""

    def createLock(self) -> None:
        # No lock is needed here, since the writer has one that also works across native threads.
        self.lock = None

    def handle(self, record: logging.LogRecord) -> bool:
        try:
            tell("Log", level=record.levelname, logger=record.name, text=self.format(record))
        except Exception:
            self.handleError(record)
        return True
