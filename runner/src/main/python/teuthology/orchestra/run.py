"""Remote commands."""

from __future__ import annotations

import errno
import io
import logging
import shlex
import socket
from typing import TYPE_CHECKING, Any, Iterable, Sequence

import gevent
from gevent.event import Event

from loligo_bridge import java, streams
from loligo_bridge.frames import Message
from loligo_bridge.names import ExplainsMissingNames
from teuthology.exceptions import (
    CommandCrashedError,
    CommandFailedError,
    ConnectionLostError,
    MaxWhileTries,
    NodeUnreachable,
)

if TYPE_CHECKING:
    from teuthology.orchestra.remote import Remote

__all__ = ["CommandCrashedError", "CommandFailedError", "ConnectionLostError", "PIPE", "Raw", "RemoteProcess", "quote", "wait"]

log = logging.getLogger(__name__)


class _Pipe:
    def __repr__(self) -> str:
        return "PIPE"

    def __reduce__(self) -> str:
        # A copy of a daemon's arguments must keep this same object, since PIPE is compared by identity.
        return "PIPE"


PIPE = _Pipe()
"""For stdin, stdout or stderr: the caller uses the stream itself."""


class Raw:
    """An item of a command's arguments that is not quoted, such as ``Raw("|")``."""

    def __init__(self, value: str) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return self.value == (other.value if isinstance(other, Raw) else other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return f"Raw({self.value!r})"


def quote(args: str | Sequence[Any]) -> str:
    """Quotes a list of arguments as one shell line. A string is returned unchanged."""
    if isinstance(args, str):
        return args
    if any(each is None for each in args):
        raise RuntimeError(f"An argument of this command is None: {args!r}")
    return " ".join(
        str(each.value) if isinstance(each, Raw) else shlex.quote(each.decode() if isinstance(each, bytes) else str(each))
        for each in args
    )


class RemoteProcess(ExplainsMissingNames):
    """A command that has been started. ``Remote.run`` makes these."""

    def __init__(self, remote: Remote, args: Any, cwd: str | None, check_status: bool, label: str | None) -> None:
        self.remote = remote
        self.hostname = remote.shortname
        self.args = args
        self.command = f"(cd {cwd} && exec {quote(args)})" if cwd else quote(args)
        self.check_status = check_status
        self.label = label
        self.exitstatus: int | None = None
        self.stdin: Any = None
        self.stdout: Any = None
        self.stderr: Any = None
        self._id = java.new_id()
        self._outputs: dict[str, streams.Capture | streams.Pipe] = {}
        self._ending: Message = {}
        self._ended = Event()
        self._feeder: Any = None

    def start(self, stdin: Any, stdout: Any, stderr: Any, logger: logging.Logger | None, quiet: bool) -> None:
        if "\0" in self.command:
            raise ValueError(f"A command cannot hold a NUL: {self.command!r}")
        whole_input = streams.as_bytes(stdin) if isinstance(stdin, (str, bytes, bytearray)) else b""
        streams_input = stdin is PIPE or hasattr(stdin, "read")
        logger_name = None if quiet else f"{(logger or log).name}.{self.hostname}"
        self.stdout, out = self._route("stdout", stdout, logger_name)
        self.stderr, err = self._route("stderr", stderr, logger_name)
        java.commands[self._id] = self
        try:
            java.ask(
                "Run",
                whole_input,
                request_id=self._id,
                node=self.remote.facts.index,
                line=self.command,
                keeps_input=streams_input,
                input_file=stdin.path if isinstance(stdin, streams.LocalFile) else None,
                stdout=out,
                stderr=err,
            )
        except java.RequestError as error:
            del java.commands[self._id]
            raise NodeUnreachable(errno.EHOSTUNREACH, str(error)) from None
        if stdin is PIPE:
            self.stdin = streams.Input(self._id)
        elif streams_input:
            self._feeder = gevent.spawn(streams.Input(self._id).copy_from, stdin)

    def _route(self, stream: str, target: Any, logger: str | None) -> tuple[Any, Message]:
        """Returns what the task sees of the stream, and where Loligo is to send it."""
        if isinstance(target, streams.LocalFile):
            return None, {"logger": None, "captured": False, "file": target.path}
        if target is PIPE:
            target = self._outputs[stream] = streams.Pipe(self._id)
            logger = None
        elif isinstance(target, streams.Unlogged):
            target, logger = target.buffer, None
        if isinstance(target, (io.BytesIO, io.StringIO)):
            self._outputs[stream] = streams.Capture(self._id, target)
        return target, {"logger": logger and f"{logger}.{stream}", "captured": stream in self._outputs, "file": None}

    def on_output(self, stream: str, data: bytes) -> None:
        self._outputs[stream].receive(data)

    def on_end(self, ending: Message) -> None:
        for output in self._outputs.values():
            output.end()
        self._ending = ending
        self._ended.set()

    @property
    def returncode(self) -> int | None:
        return self.exitstatus

    @property
    def finished(self) -> bool:
        """
        Whether the command has ended; never raises. Tasks poll this in tight loops, so it yields to other greenlets.
        """
        return self.has_ended(0.1)

    def has_ended(self, seconds: float | None = 0) -> bool:
        """Returns whether the command has ended, after waiting at most that many seconds for it."""
        if not self._ended.wait(seconds):
            return False
        self.exitstatus = -1 if self._ending["status"] is None else self._ending["status"]
        return True

    def poll(self) -> int | None:
        """Returns None while the command runs, and then the same as ``wait``."""
        return self._result() if self.finished else None

    def wait(self) -> int | None:
        """
        Returns the exit status, or None after a signal or a lost connection. Failures raise if ``check_status`` is set.
        """
        _await_all([self], None)
        for output in self._outputs.values():
            if isinstance(output, streams.Capture):
                output.rewind()
        return self._result()

    def wait_at_most(self, seconds: float) -> None:
        """Like ``wait``, but on a timeout stops the command and raises ``socket.timeout``."""
        if not _await_all([self], seconds):
            _stop_all([self])
            raise socket.timeout(f"Command timed out after {seconds:g} seconds on {self.hostname}: {self.command!r}")
        self.wait()

    def _result(self) -> int | None:
        if self._ending["error"] is not None:
            raise OSError(self._ending["error"])
        if self._feeder is not None and self._feeder.exception is not None:
            raise self._feeder.exception
        status: int | None = self._ending["status"]
        if status == 0 or not self.check_status:
            return status
        error: Exception
        if status is not None:
            error = CommandFailedError(self.command, status, self.hostname, self.label)
        elif self._ending["signal"] is not None:
            error = CommandCrashedError(self.command)
        else:
            error = ConnectionLostError(self.command, self.hostname)
        setattr(error, "last_output", self._ending["output"])
        raise error

    def __repr__(self) -> str:
        return f"RemoteProcess({self.hostname}, {self.command!r})"


def wait(processes: Iterable[Any], timeout: float | None = None) -> None:
    """Waits for each process in order, and raises the first failure in that order. A timeout kills no process."""
    listed = list(processes)
    own = [each for each in listed if isinstance(each, RemoteProcess)]
    if timeout and timeout > 0 and not _await_all(own, timeout):
        # Teuthology polls every six seconds, and its message counts those tries.
        tries = max(1, int(timeout // 6))
        raise MaxWhileTries(f"reached maximum tries ({tries}) after waiting for {timeout:g} seconds")
    try:
        for process in listed:
            process.wait()
    except java.Interrupted:
        _stop_all(own)
        raise


def _await_all(processes: list[RemoteProcess], seconds: float | None) -> bool:
    """Returns whether all processes ended in time. If the task is interrupted, stops them."""
    for process in processes:
        for output in process._outputs.values():
            if isinstance(output, streams.Pipe):
                output.take_all()
    try:
        with gevent.Timeout(seconds, False):
            return all([process.has_ended(None) for process in processes])
        return False
    except java.Interrupted:
        _stop_all(processes)
        raise


def _stop_all(processes: list[RemoteProcess]) -> None:
    for process in processes:
        if not process.has_ended():
            java.tell("Abort", id=process._id)
    for process in processes:
        process.has_ended(None)
