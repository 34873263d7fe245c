"""Facts about the nodes, and restarting them."""

from __future__ import annotations

from typing import Any, Iterable

from loligo_bridge import java
from teuthology.config import config
from teuthology.orchestra.remote import Remote
from teuthology.parallel import parallel


def get_testdir(ctx: Any = None) -> str:
    """
    Returns one path for all nodes. If their homes differ, as on the local cloud, the path is relative to the home.
    """
    return config.test_path


def get_archive_dir(ctx: Any) -> str:
    return f"{get_testdir(ctx)}/archive"


def get_test_user(ctx: Any = None) -> str:
    return str(config.test_user)


def get_scratch_devices(remote: Remote) -> list[str]:
    """The node's volumes, without those that are mounted."""
    if not remote.facts.volumes:
        return []
    script = 'for d; do grep -q "^$(readlink -f -- "$d") \\|^$d " /proc/self/mounts || echo "$d"; done'
    return remote.sh(["sh", "-c", script, "sh", *remote.facts.volumes]).splitlines()


def get_system_type(remote: Remote, distro: bool = False, version: bool = False) -> Any:
    if distro and version:
        return remote.os.name, remote.os.version
    if distro or version:
        return remote.os.name if distro else remote.os.version
    return remote.os.package_type


def get_distro(ctx: Any) -> str:
    return str(ctx.os_type or ctx.config.get("os_type") or "ubuntu")


def get_distro_version(ctx: Any) -> str:
    """Returns the job's OS version. If the job names none, the image decides it, so it is read from the first node."""
    named = ctx.os_version or ctx.config.get("os_version")
    return str(named or next(iter(ctx.cluster.remotes)).os.version)


def reboot(node: Remote, timeout: float = 300, interval: float = 30) -> None:
    """Reboots a node, and returns when it is back. ``interval`` is ignored, since Loligo polls more often."""
    java.ask("Reboot", node=node.facts.index, seconds=timeout)


def reconnect(ctx: Any, timeout: float, remotes: Iterable[Remote] | None = None) -> None:
    """Logs in again to the given nodes, or to all."""
    with parallel() as logins:
        for remote in remotes or ctx.cluster.remotes:
            logins.spawn(_reconnect, remote, timeout)


def _reconnect(remote: Remote, timeout: float) -> None:
    try:
        java.ask("Reconnect", node=remote.facts.index, seconds=timeout)
    except java.Unavailable as error:
        raise java.Unavailable(f"Could not reconnect to {remote.name}") from error
