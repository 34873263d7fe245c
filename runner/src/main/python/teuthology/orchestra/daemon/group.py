"""The daemons of a job, as ``ctx.daemons`` holds them."""

from __future__ import annotations

from typing import Any, Collection, Iterable

from loligo_bridge.names import ExplainsMissingNames
from teuthology import misc
from teuthology.orchestra.daemon.cephadm_unit import CephadmUnit
from teuthology.orchestra.daemon.state import DaemonState
from teuthology.orchestra.remote import Remote


class DaemonGroup(ExplainsMissingNames):
    def __init__(self, use_systemd: bool = False, use_cephadm: Any = None) -> None:
        if use_systemd:
            raise NotImplementedError("Loligo's teuthology package does not have DaemonGroup(use_systemd=True)")
        self.use_systemd = use_systemd
        self.use_cephadm = use_cephadm
        self.daemons: dict[str, dict[str, DaemonState]] = {}

    def register_daemon(self, remote: Remote, type_: str, id_: Any, *args: Any, **kwargs: Any) -> None:
        """Records a daemon without starting it. The other arguments are kept for ``remote.run``."""
        cluster, fsid = kwargs.pop("cluster", "ceph"), kwargs.pop("fsid", None)
        of_type = self.daemons.setdefault(f"{cluster}.{type_}", {})
        if str(id_) in of_type:
            of_type[str(id_)].stop()
        kind = CephadmUnit if self.use_cephadm else DaemonState
        of_type[str(id_)] = kind(remote, cluster, type_, id_, fsid, args, kwargs)

    def add_daemon(self, remote: Remote, type_: str, id_: Any, *args: Any, **kwargs: Any) -> None:
        self.register_daemon(remote, type_, id_, *args, **kwargs)
        self.daemons[f"{kwargs.get('cluster', 'ceph')}.{type_}"][str(id_)].restart()

    def get_daemon(self, type_: str, id_: Any, cluster: str = "ceph") -> DaemonState | None:
        return self.daemons.get(f"{cluster}.{type_}", {}).get(str(id_))

    def iter_daemons_of_role(self, type_: str, cluster: str = "ceph") -> Collection[DaemonState]:
        return self.daemons.get(f"{cluster}.{type_}", {}).values()

    def resolve_role_list(self, roles: Iterable[str] | None, types: Collection[str], cluster_aware: bool = False) -> list[str]:
        """Expands None to every daemon of those types, and ``osd.*`` to every daemon of that type."""

        def expand(type_: str, cluster: str) -> list[str]:
            prefix = f"{cluster}.{type_}" if cluster_aware else type_
            return [f"{prefix}.{daemon.id_}" for daemon in self.iter_daemons_of_role(type_, cluster)]

        if roles is None:
            clusters = dict.fromkeys(role.split(".")[0] for role in self.daemons) if cluster_aware else ["ceph"]
            return [role for type_ in types for cluster in clusters for role in expand(type_, cluster)]
        resolved = []
        for role in roles:
            try:
                cluster, type_, id_ = misc.split_role(role)
            except ValueError:
                raise RuntimeError(f"The role {role!r} must be written as type.id or cluster.type.id") from None
            if type_ not in types:
                raise RuntimeError(f"The role {role!r} must be of one of these types: {', '.join(types)}")
            resolved += expand(type_, cluster) if id_ == "*" else [role]
        return resolved
