"""The format on the pipe: two lengths of four bytes each, a JSON object, and raw bytes."""

from __future__ import annotations

import _thread
import json
import os
import struct
from typing import Any, Callable, Dict

Message = Dict[str, Any]

_LENGTHS = struct.Struct(">II")
_CHUNK = 1 << 18


class Writer:
    """
    Writes each frame without yielding, so that no interrupt can truncate it. Loligo keeps reading, so a write ends.
    """

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        # Use a native lock, which gevent does not patch, because the threads of gevent's pool may log too.
        self._lock = getattr(_thread, "RLock")()

    def send(self, message: Message, data: bytes = b"") -> None:
        header = json.dumps(message).encode()
        rest = memoryview(_LENGTHS.pack(len(header), len(data)) + header + data)
        with self._lock:
            while rest:
                rest = rest[os.write(self._descriptor, rest):]


class Reader:
    def __init__(self, descriptor: int, read: Callable[[int, int], bytes]) -> None:
        self._descriptor = descriptor
        self._read = read
        self._buffer = bytearray()

    def receive(self) -> tuple[Message, bytes]:
        """Raises EOFError when Loligo has closed the pipe."""
        header, data = _LENGTHS.unpack(self._take(_LENGTHS.size))
        return json.loads(self._take(header)), self._take(data)

    def _take(self, count: int) -> bytes:
        while len(self._buffer) < count:
            more = self._read(self._descriptor, _CHUNK)
            if not more:
                raise EOFError()
            self._buffer += more
        taken = bytes(self._buffer[:count])
        del self._buffer[:count]
        return taken
