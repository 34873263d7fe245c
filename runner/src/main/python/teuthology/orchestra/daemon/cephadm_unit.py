"""A daemon that cephadm has deployed: a systemd unit that runs a container."""

from __future__ import annotations

import shlex
from typing import Any

from teuthology.orchestra import run
from teuthology.orchestra.daemon.state import DaemonState


class CephadmUnit(DaemonState):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._journal: run.RemoteProcess | None = None
        self.is_started = bool(self.command_kwargs.pop("started", False))
        if self.is_started:
            self._follow_journal()

    def running(self) -> bool:
        return self.is_started

    def start(self, timeout: float = 300) -> None:
        self._start("restart" if self.is_started else "start")

    def restart(self, *args: Any, **kwargs: Any) -> None:
        self.start()

    def restart_with_args(self, extra_args: list[Any]) -> None:
        raise NotImplementedError("cephadm decides the arguments of its daemons")

    def stop(self, timeout: float = 300) -> None:
        if not self.is_started:
            self.log.info("%s is not running, so it is not stopped.", self._unit)
            return
        self._systemctl("stop")
        self.reset()

    def wait(self, timeout: float | None = 300) -> None:
        self.stop()

    def signal(self, sig: int, silent: bool = False) -> None:
        kill = shlex.join(["kill", "-s", str(int(sig)), f"ceph-{self.fsid}-{self.type_}-{self.id_}"])
        self.remote.run(args=f"sudo podman {kill} || sudo docker {kill}", check_status=False, quiet=silent)

    def reset(self) -> None:
        self.is_started = False
        journal, self._journal = self._journal, None
        if journal is not None:
            journal.stdin.close()
            journal.wait()

    @property
    def _unit(self) -> str:
        return f"ceph-{self.fsid}@{self.type_}.{self.id_}"

    def _start(self, verb: str) -> None:
        self._follow_journal()
        self._systemctl("reset-failed", check_status=False)
        self._systemctl(verb)
        self.is_started = True

    def _systemctl(self, verb: str, check_status: bool = True) -> None:
        self.remote.run(args=["sudo", "systemctl", verb, self._unit], check_status=check_status)

    def _follow_journal(self) -> None:
        if self._journal is None or self._journal.has_ended():
            self._journal = self.remote.run(
                args=["sudo", "daemon-helper", "kill", "journalctl", "-f", "-n", "0", "-u", f"{self._unit}.service"],
                logger=self.log,
                stdin=run.PIPE,
                wait=False,
                check_status=False,
            )
