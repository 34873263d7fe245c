"""The standard streams of a remote command, as a task sees them."""

from __future__ import annotations

import codecs
import errno
import io
from typing import Any, Iterable, Iterator, NamedTuple

from gevent.event import Event
from gevent.lock import Semaphore

from loligo_bridge import java

_CHUNK = 1 << 18


def as_bytes(data: str | bytes | bytearray) -> bytes:
    return data.encode(errors="surrogateescape") if isinstance(data, str) else bytes(data)


class LocalFile(NamedTuple):
    """A stream that Loligo reads from, or writes to, a file on the controller. Its bytes never pass through Python."""

    path: str


class Unlogged(NamedTuple):
    """Output that goes to a buffer and is not logged, such as the content of a file."""

    buffer: io.BytesIO | io.StringIO


class Input:
    """A command's standard input. It is unbuffered, and takes text or bytes."""

    def __init__(self, command: int) -> None:
        self.closed = False
        self._command = command
        self._order = Semaphore()

    def write(self, data: str | bytes) -> int:
        raw = as_bytes(data)
        with self._order:
            if self.closed:
                raise BrokenPipeError(errno.EPIPE, "the command's input has been closed")
            for start in range(0, len(raw), _CHUNK):
                try:
                    java.ask("Write", raw[start:start + _CHUNK], command=self._command)
                except java.RequestError as error:
                    raise BrokenPipeError(errno.EPIPE, str(error)) from None
        return len(data)

    def writelines(self, lines: Iterable[str | bytes]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        pass

    def close(self) -> None:
        with self._order:
            if not self.closed:
                self.closed = True
                java.ask("CloseInput", command=self._command)

    def copy_from(self, source: Any) -> None:
        """Sends a file object, and then the end of file. The command need not read it all."""
        try:
            while chunk := source.read(_CHUNK):
                self.write(chunk)
        except BrokenPipeError:
            pass
        finally:
            self.close()


class Output:
    """Receives one of a command's output streams. Loligo pauses a command whose output is not being consumed."""

    def __init__(self, command: int) -> None:
        self._command = command
        self._unreported = 0

    def receive(self, data: bytes) -> None:
        raise NotImplementedError()

    def end(self) -> None:
        raise NotImplementedError()

    def _taken(self, count: int) -> None:
        self._unreported += count
        if self._unreported >= _CHUNK:
            java.tell("Taken", id=self._command, count=self._unreported)
            self._unreported = 0


class Capture(Output):
    """Fills a task's buffer while the command runs."""

    def __init__(self, command: int, buffer: io.BytesIO | io.StringIO) -> None:
        super().__init__(command)
        self.buffer = buffer
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")

    def receive(self, data: bytes) -> None:
        self._write(data, last=False)
        self._taken(len(data))

    def end(self) -> None:
        self._write(b"", last=True)

    def rewind(self) -> None:
        if not self.buffer.closed:
            self.buffer.seek(0)

    def _write(self, data: bytes, last: bool) -> None:
        if self.buffer.closed:
            return
        if isinstance(self.buffer, io.StringIO):
            self.buffer.write(self._decoder.decode(data, last))
        else:
            self.buffer.write(data)


class Pipe(Output):
    """Output that the task reads as a file: ``read`` gives bytes, and ``readline`` gives text."""

    def __init__(self, command: int) -> None:
        super().__init__(command)
        self.closed = False
        self._unread = bytearray()
        self._unreleased = 0
        self._unlimited = False
        self._ended = False
        self._changed = Event()

    def receive(self, data: bytes) -> None:
        if not self.closed:
            self._unread += data
        self._unreleased += len(data)
        if self._unlimited:
            self._release()
        self._changed.set()

    def end(self) -> None:
        self._ended = True
        self._changed.set()

    def take_all(self) -> None:
        """
        Buffers all further output without limit. A wait for the command would never end if its output were paused.
        """
        self._unlimited = True
        self._release()

    def read(self, size: int | None = -1) -> bytes:
        wanted = -1 if size is None else size
        while not 0 <= wanted <= len(self._unread) and self._await_more():
            pass
        return self._remove(wanted if wanted >= 0 else len(self._unread))

    def readline(self) -> str:
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if not self._await_more():
                break
        return self._remove(end + 1 if end >= 0 else len(self._unread)).decode(errors="replace")

    def readlines(self) -> list[str]:
        return list(self)

    def __iter__(self) -> Iterator[str]:
        return iter(self.readline, "")

    def close(self) -> None:
        self.closed = True
        self._unread.clear()
        self.take_all()

    def _await_more(self) -> bool:
        if self._ended or self.closed:
            return False
        self._release()
        self._changed.clear()
        self._changed.wait()
        return True

    def _remove(self, count: int) -> bytes:
        data = bytes(self._unread[:count])
        del self._unread[:count]
        return data

    def _release(self) -> None:
        self._taken(self._unreleased)
        self._unreleased = 0
