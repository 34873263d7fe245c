"""Roles, which are written ``type.id`` or ``cluster.type.id``."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Iterator

from teuthology.orchestra.cluster import Cluster
from teuthology.orchestra.remote import Remote


def split_role(role: str) -> tuple[str, str, str]:
    """The cluster, the type and the id. The id may hold dots."""
    parts = role.split(".", 2)
    if len(parts) < 2:
        raise ValueError(f"The role {role!r} has no id")
    return ("ceph", parts[0], parts[1]) if len(parts) == 2 else (parts[0], parts[1], parts[2])


def ceph_role(role: str) -> str:
    """The role without its cluster."""
    return ".".join(split_role(role)[1:])


def is_type(type_: str, cluster: str | None = None) -> Callable[[str], bool]:
    """Returns a predicate on roles, for ``Cluster.only``. If no cluster is given, roles of any cluster match."""

    def matches(role: str) -> bool:
        if "." not in role:
            return False
        its_cluster, its_type, _ = split_role(role)
        return its_type == type_ and cluster in (None, its_cluster)

    return matches


def cluster_roles_of_type(roles_for_host: Iterable[str], type_: str, cluster: str | None) -> Iterator[str]:
    """Yields the full names of the roles of this type and cluster."""
    yield from filter(is_type(type_, cluster), roles_for_host)


def roles_of_type(roles_for_host: Iterable[str], type_: str) -> Iterator[str]:
    """Yields the ids of the roles of this type, in any cluster."""
    return (split_role(role)[2] for role in cluster_roles_of_type(roles_for_host, type_, None))


def all_roles(cluster: Cluster) -> Iterator[str]:
    return (role for roles in cluster.remotes.values() for role in roles)


def all_roles_of_type(cluster: Cluster, type_: str) -> Iterator[str]:
    """Yields the ids of the roles of this type on all nodes, in any cluster."""
    return roles_of_type(all_roles(cluster), type_)


def num_instances_of_type(cluster: Cluster, type_: str, ceph_cluster: str = "ceph") -> int:
    return len(list(cluster_roles_of_type(all_roles(cluster), type_, ceph_cluster)))


def get_mon_names(ctx: Any, cluster: str = "ceph") -> list[str]:
    return list(cluster_roles_of_type(all_roles(ctx.cluster), "mon", cluster))


def get_first_mon(ctx: Any, config: Any, cluster: str = "ceph") -> str:
    monitors = get_mon_names(ctx, cluster)
    assert monitors, f"The cluster {cluster} has no mon role"
    return min(monitors)


def get_clients(ctx: Any, roles: Iterable[str]) -> Iterator[tuple[str, Remote]]:
    """The id and the node of each role."""
    for role in roles:
        assert "client." in role, f"{role} is not a client role"
        nodes = list(ctx.cluster.only(role).remotes)
        if len(nodes) != 1:
            raise ValueError(f"{len(nodes)} nodes have the role {role}, but exactly one must")
        yield split_role(role)[2], nodes[0]


def replace_all_with_clients(cluster: Cluster, config: dict[str, Any]) -> dict[str, Any]:
    assert isinstance(config, dict), "The config must be a mapping"
    if "all" not in config:
        return config
    assert len(config) == 1, "'all' must be the only key"
    return {f"client.{id_}": config["all"] for id_ in all_roles_of_type(cluster, "client")}
