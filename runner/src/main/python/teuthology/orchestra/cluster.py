"""A set of nodes with their roles."""

from __future__ import annotations

import io
from typing import Any, Callable, Iterable

from loligo_bridge.names import ExplainsMissingNames
from teuthology.orchestra import run
from teuthology.orchestra.remote import Remote


class Cluster(ExplainsMissingNames):
    def __init__(self, remotes: Iterable[tuple[Remote, Iterable[str]]] | None = None) -> None:
        self.remotes = {remote: list(roles) for remote, roles in remotes or ()}

    def only(self, *roles: str | Callable[[str], bool]) -> Cluster:
        """Returns the nodes that have all of these roles. A function matches any role for which it returns true."""
        return Cluster(
            (remote, has)
            for remote, has in self.remotes.items()
            if all(any(map(wanted, has)) if callable(wanted) else wanted in has for wanted in roles)
        )

    def filter(self, func: Callable[[Remote], object]) -> Cluster:
        return Cluster((remote, roles) for remote, roles in self.remotes.items() if func(remote))

    def run(self, wait: bool = True, parallel: bool = False, **kwargs: Any) -> list[Any]:
        """Runs a command on each node: one after another, or all at once with ``parallel`` or without ``wait``."""
        processes: list[Any] = []
        for remote in self._by_name():
            if processes:
                _seek_to_end(kwargs.get("stdout"), kwargs.get("stderr"))
            processes.append(remote.run(wait=wait and not parallel, **kwargs))
        if wait and parallel:
            run.wait(processes)
        return processes

    def sh(self, script: Any, **kwargs: Any) -> list[str]:
        return [remote.sh(script, **kwargs) for remote in self._by_name()]

    def _by_name(self) -> list[Remote]:
        return sorted(self.remotes, key=lambda remote: remote.name)

    def __repr__(self) -> str:
        return f"Cluster({list(self.remotes.items())!r})"


def _seek_to_end(*targets: object) -> None:
    """
    The nodes share a buffer, which each wait rewinds. Seek to its end, so that no node overwrites another's output.
    """
    for target in targets:
        if isinstance(target, (io.BytesIO, io.StringIO)):
            target.seek(0, io.SEEK_END)
