"""A node of the job."""

from __future__ import annotations

import functools
import logging
from dataclasses import dataclass
from typing import Any

from teuthology.exceptions import CommandFailedError, UnitTestError
from teuthology.orchestra.console import Console
from teuthology.orchestra.opsys import OS
from teuthology.orchestra.run import PIPE, RemoteProcess
from teuthology.orchestra.shell import RemoteShell
from teuthology.util.scanner import UnitTestScanner

__all__ = ["NodeFacts", "Remote", "RemoteShell"]


@dataclass(frozen=True)
class NodeFacts:
    """Loligo's description of a node. The addresses are those at which the other nodes reach it."""

    index: int
    name: str
    user: str
    address: str
    ip_address: str
    ssh_port: int
    host_names: list[str]
    roles: list[str]
    volumes: list[str]
    has_power_control: bool


@dataclass(frozen=True)
class _Connection:
    """Imitates paramiko's client. Tasks use ``remote.ssh`` only to learn the node's address."""

    peer: tuple[str, int]

    def get_transport(self) -> _Connection:
        return self

    def getpeername(self) -> tuple[str, int]:
        return self.peer


class Remote(RemoteShell):
    """There is one object for each node, for the whole job. Tasks get them from ``ctx.cluster``."""

    facts: NodeFacts
    name: str
    user: str
    hostname: str
    shortname: str
    ip_address: str
    ssh: _Connection
    console: Console

    def __init__(self, name: str, *args: Any, **kwargs: Any) -> None:
        raise NotImplementedError(f"Loligo connects only to the job's own nodes, which ctx.cluster has, and not to {name}")

    @classmethod
    def of_node(cls, facts: NodeFacts) -> Remote:
        remote = cls.__new__(cls)
        remote.facts = facts
        remote.name = f"{facts.user}@{facts.address}"
        remote.user = facts.user
        remote.hostname = facts.address
        remote.shortname = facts.name
        remote.ip_address = facts.ip_address
        remote.ssh = _Connection((facts.ip_address, facts.ssh_port))
        remote.console = Console(facts.index, facts.name, facts.has_power_control)
        return remote

    def run(  # type: ignore[override]
        self,
        *,
        args: Any,
        stdin: Any = None,
        stdout: Any = None,
        stderr: Any = None,
        logger: logging.Logger | None = None,
        check_status: bool = True,
        wait: bool = True,
        label: str | None = None,
        quiet: bool = False,
        timeout: float | None = None,
        cwd: str | None = None,
        omit_sudo: bool = False,
    ) -> RemoteProcess:
        """Starts a command in the login user's home directory. The timeout applies only if the call waits."""
        if wait and any(stream is PIPE for stream in (stdin, stdout, stderr)):
            raise RuntimeError("PIPE needs wait=False, since nobody could use the stream while the call waits")
        process = RemoteProcess(self, args, cwd, check_status, label)
        process.start(stdin, stdout, stderr, logger, quiet)
        if wait and timeout:
            process.wait_at_most(float(timeout))
        elif wait:
            process.wait()
        return process

    def run_unit_test(self, xml_path_regex: str, output_yaml: str, **kwargs: Any) -> RemoteProcess:
        """Like ``run``, but after a failure reads the matching JUnit files, and names the first test that failed."""
        try:
            return self.run(**kwargs)
        except CommandFailedError as error:
            scanner = UnitTestScanner(self)
            failures = scanner.scan_all_files(xml_path_regex)
            if not failures:
                raise
            scanner.write_summary(output_yaml)
            raise UnitTestError(error.exitstatus, error.node, error.label, failures[0]) from error

    def chcon(self, file_path: str, context: str) -> None:
        """Sets a file's SELinux context, where SELinux is on."""
        if self.os.package_type == "rpm" and self._succeeds("selinuxenabled"):
            self.run(args=["sudo", "chcon", context, file_path])

    @functools.cached_property
    def os(self) -> OS:
        return OS.from_os_release(self.sh("cat /etc/os-release", quiet=True))

    @functools.cached_property
    def arch(self) -> str:
        return self.sh("uname -m").strip()

    @functools.cached_property
    def is_container(self) -> bool:
        return self._succeeds("test -e /run/.containerenv -o -e /.dockerenv")

    def _succeeds(self, line: str) -> bool:
        return self.run(args=line, check_status=False, quiet=True).exitstatus == 0

    def __deepcopy__(self, memo: object) -> Remote:
        # Tasks compare nodes by identity, also after they have copied a config that holds one.
        return self

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Remote(name={self.name!r})"
