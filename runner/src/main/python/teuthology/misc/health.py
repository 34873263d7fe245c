"""Waiting for a Ceph cluster, and stopping its daemons."""

from __future__ import annotations

import json
import logging
from typing import Any

from teuthology.contextutil import safe_while
from teuthology.exceptions import CommandCrashedError, CommandFailedError, ConnectionLostError
from teuthology.misc.nodes import get_archive_dir
from teuthology.misc.roles import num_instances_of_type
from teuthology.orchestra.cluster import Cluster
from teuthology.orchestra.remote import Remote

log = logging.getLogger("teuthology.misc")


def _ceph(ctx: Any, cluster: str, *words: str) -> list[str]:
    return ["adjust-ulimits", "ceph-coverage", f"{get_archive_dir(ctx)}/coverage", "ceph", "--cluster", cluster, *words]


def wait_until_healthy(ctx: Any, remote: Remote, ceph_cluster: str = "ceph", use_sudo: bool = False) -> None:
    with safe_while(sleep=7, tries=150, action="wait_until_healthy") as proceed:
        while proceed():
            if remote.sh(["sudo"] * use_sudo + _ceph(ctx, ceph_cluster, "health")).split()[:1] == ["HEALTH_OK"]:
                return


def wait_until_osds_up(ctx: Any, cluster: Cluster, remote: Remote, ceph_cluster: str = "ceph") -> None:
    wanted = num_instances_of_type(cluster, "osd", ceph_cluster)
    with safe_while(sleep=6, tries=90, action="wait_until_osds_up") as proceed:
        while proceed():
            for daemon in list(ctx.daemons.iter_daemons_of_role("osd", ceph_cluster)):
                daemon.check_status()
            dump = json.loads(remote.sh(_ceph(ctx, ceph_cluster, "osd", "dump", "--format=json")))
            up = sum("up" in osd["state"] for osd in dump["osds"])
            log.debug("%d of %d OSDs are up.", up, wanted)
            if up >= wanted:
                return


def stop_daemons_of_type(ctx: Any, type_: str, cluster: str = "ceph", timeout: float = 300) -> None:
    """Stops all daemons of a type, even if stopping one fails. Raises the last such error."""
    last: Exception | None = None
    for daemon in list(ctx.daemons.iter_daemons_of_role(type_, cluster)):
        try:
            daemon.stop(timeout)
        except (CommandFailedError, CommandCrashedError, ConnectionLostError) as error:
            log.exception("Cannot stop %s.%s.", type_, daemon.id_)
            last = error
    if last is not None:
        raise last
