"""A daemon that runs as a remote command behind ``daemon-helper``, and so ends when its connection does."""

from __future__ import annotations

import logging
from signal import SIGCONT, SIGHUP, SIGSTOP
from typing import Any

from loligo_bridge.names import ExplainsMissingNames
from teuthology.exceptions import CommandFailedError
from teuthology.orchestra import run
from teuthology.orchestra.remote import Remote

_HARMLESS_SIGNALS = (SIGHUP, SIGSTOP, SIGCONT)

# The latest process of each daemon, until a task stops it, signals it to end, or waits for it.
_meant_to_run: dict[DaemonState, run.RemoteProcess] = {}


def unasked_endings() -> list[str]:
    """Returns a description of each daemon that has failed although no task stopped or signalled it."""
    return [
        f"{daemon.type_}.{daemon.id_} had ended unasked with status {process.exitstatus}"
        for daemon, process in list(_meant_to_run.items())
        if process.has_ended() and process.exitstatus not in (0, -1)
    ]


class DaemonState(ExplainsMissingNames):
    def __init__(
        self,
        remote: Remote,
        cluster: str,
        type_: str,
        id_: Any,
        fsid: str | None,
        command_args: tuple[Any, ...],
        command_kwargs: dict[str, Any],
    ) -> None:
        self.remote = remote
        self.cluster = cluster
        self.type_ = type_
        self.role = f"{cluster}.{type_}"
        self.id_ = id_
        self.fsid = fsid
        self.command_args = command_args
        self.command_kwargs = command_kwargs
        self.log = command_kwargs.get("logger") or logging.getLogger(__name__)
        self.proc: run.RemoteProcess | None = None

    def start(self, timeout: float = 300) -> None:
        self.restart()

    def restart(self, *args: Any, **kwargs: Any) -> None:
        """Starts the daemon, stopping it first if it runs. Keyword arguments are also kept for later starts."""
        self.command_kwargs.update(kwargs)
        self._restart((*self.command_args, *args), self.command_kwargs)

    def restart_with_args(self, extra_args: list[Any]) -> None:
        """Restarts the daemon with extra arguments, which apply to this start only."""
        self._restart(self.command_args, {**self.command_kwargs, "args": [*self.command_kwargs["args"], *extra_args]})

    def _restart(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        if self.proc is not None:
            self.stop()
        self.proc = _meant_to_run[self] = self.remote.run(*args, **kwargs)
        self.log.info("Started %s.%s.", self.type_, self.id_)

    def stop(self, timeout: float = 300) -> None:
        """Stops the daemon. A non-zero exit status is only logged, since thrashers crash daemons on purpose."""
        process = self.proc
        if process is None:
            self.log.info("%s.%s is not running, so it is not stopped.", self.type_, self.id_)
            return
        self._expect_end()
        if process.stdin is not None:
            process.stdin.close()
        try:
            run.wait([process], timeout)
        except CommandFailedError as error:
            self.log.error("%s.%s failed: %s", self.type_, self.id_, error)
        finally:
            if process.has_ended():
                self.proc = None
        self.log.info("Stopped %s.%s.", self.type_, self.id_)

    def signal(self, sig: int, silent: bool = False) -> None:
        if self.proc is None:
            self.log.error("%s.%s is not running, so it gets no signal.", self.type_, self.id_)
            return
        if sig not in _HARMLESS_SIGNALS:
            self._expect_end()
        try:
            self.proc.stdin.write(bytes([sig]))
        except OSError as error:
            self.log.error("Cannot send signal %d to %s.%s: %s", sig, self.type_, self.id_, error)
            return
        if not silent:
            self.log.info("Sent signal %d to %s.%s.", sig, self.type_, self.id_)

    def running(self) -> bool:
        """Stays true after a crash, until the daemon is stopped, waited for or reset."""
        return self.proc is not None

    def finished(self) -> bool:
        return self.proc is not None and self.proc.finished

    def check_status(self) -> int | None:
        """Raises if the daemon has failed."""
        return None if self.proc is None else self.proc.poll()

    def wait(self, timeout: float | None = 300) -> None:
        """Waits for the daemon to exit, without stopping it. Raises if the daemon failed."""
        try:
            run.wait([] if self.proc is None else [self.proc], timeout)
        finally:
            self.reset()

    def wait_for_exit(self) -> None:
        DaemonState.wait(self, None)

    def reset(self) -> None:
        """Forgets the process without touching it, as after a power cut."""
        self.proc = None
        _meant_to_run.pop(self, None)

    def _expect_end(self) -> None:
        if self.proc is not None and not self.proc.has_ended():
            _meant_to_run.pop(self, None)
