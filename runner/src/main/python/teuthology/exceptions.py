"""The exceptions that tasks raise and catch."""

from __future__ import annotations

from typing import Any


class ConfigError(RuntimeError):
    """A task's config is wrong."""


class MaxWhileTries(Exception):
    """A retry loop or a wait has timed out."""


def _on(label: str | None, node: Any) -> str:
    return (f" ({label})" if label else "") + (f" on {node}" if node else "")


class CommandFailedError(Exception):
    """A command ended with a status other than 0."""

    def __init__(self, command: Any, exitstatus: int | None, node: Any = None, label: str | None = None) -> None:
        super().__init__(command, exitstatus, node, label)
        self.command = command
        self.exitstatus = exitstatus
        self.node = node
        self.label = label

    def __str__(self) -> str:
        return f"Command failed{_on(self.label, self.node)} with status {self.exitstatus}: {self.command!r}"


class CommandCrashedError(Exception):
    """A signal ended a command."""

    def __init__(self, command: Any) -> None:
        super().__init__(command)
        self.command = command

    def __str__(self) -> str:
        return f"Command crashed: {self.command!r}"


class ConnectionLostError(Exception):
    """The connection to a node broke while a command was running."""

    def __init__(self, command: Any, node: Any = None) -> None:
        super().__init__(command, node)
        self.command = command
        self.node = node

    def __str__(self) -> str:
        return f"SSH connection{f' to {self.node}' if self.node else ''} was lost: {self.command!r}"


class NodeUnreachable(ConnectionError):
    """A command could not be started, because Loligo could not log in to its node."""

    def __str__(self) -> str:
        return str(self.strerror)


class UnitTestError(Exception):
    """A command failed, and its report names the test."""

    def __init__(
        self, exitstatus: int | None = None, node: Any = None, label: str | None = None, message: str | None = None
    ) -> None:
        super().__init__(exitstatus, node, label, message)
        self.exitstatus = exitstatus
        self.node = node
        self.label = label
        self.message = message

    def __str__(self) -> str:
        return f"Unit test failed{_on(self.label, self.node)} with status {self.exitstatus}: '{self.message}'"
