"""The base class for a task that is written as a class, and small libraries for tasks."""

from __future__ import annotations

import logging
from typing import Any

from teuthology.misc import deep_merge
from teuthology.orchestra.remote import Remote


class Task:
    """A subclass overrides the hooks that it needs, and its module says ``task = TheSubclass``."""

    name: str

    def __init__(self, ctx: Any, config: dict[str, Any] | None = None) -> None:
        if not hasattr(self, "name"):
            self.name = type(self).__name__.lower()
        if config is not None and not isinstance(config, dict):
            raise TypeError(f"The config of {self.name} must be a mapping")
        self.ctx = ctx
        self.log = logging.getLogger(__name__)
        self.config = deep_merge({} if config is None else config, (ctx.config.get("overrides") or {}).get(self.name))
        self.cluster = ctx.cluster
        hosts = self.config.get("hosts")
        if hosts:
            wanted = {hosts} if isinstance(hosts, str) else set(hosts)
            self.cluster = ctx.cluster.filter(lambda remote: wanted & self._names(remote))
            if not self.cluster.remotes:
                raise RuntimeError(f"No node has any of the roles or names in the hosts of {self.name}: {hosts}")

    def _names(self, remote: Remote) -> set[str]:
        return {remote.name, remote.hostname, remote.shortname, *self.ctx.cluster.remotes[remote]}

    def setup(self) -> None:
        """Called first when the task starts."""

    def begin(self) -> None:
        """Called after ``setup``."""

    def end(self) -> None:
        """Called first when the task is unwound."""

    def teardown(self) -> None:
        """Called after ``end``, unless that raised or the config has ``skip_teardown``."""

    def __enter__(self) -> Task:
        self.setup()
        self.begin()
        return self

    def __exit__(self, *exception: object) -> None:
        self.end()
        if not self.config.get("skip_teardown"):
            self.teardown()
