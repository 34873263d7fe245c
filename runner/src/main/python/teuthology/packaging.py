"""Packages on the nodes, and builds in shaman."""

from __future__ import annotations

import json
from types import SimpleNamespace
from typing import Any

from loligo_bridge import java
from loligo_bridge.names import ExplainsMissingNames
from teuthology.orchestra.remote import Remote
from teuthology.orchestra.run import RemoteProcess

_APT = ["sudo", "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-y", "-o", "DPkg::Lock::Timeout=300"]
_YUM = ["sudo", "yum", "-y"]


def _is_deb(remote: Remote) -> bool:
    return remote.os.package_type == "deb"


def install_package(package: str, remote: Remote) -> RemoteProcess:
    return remote.run(args=[*(_APT if _is_deb(remote) else _YUM), "install", package])


def remove_package(package: str, remote: Remote) -> RemoteProcess:
    return remote.run(args=[*_APT, "purge", package] if _is_deb(remote) else [*_YUM, "erase", package])


def get_package_version(remote: Remote, package: str) -> str:
    """Raises CommandFailedError for a package that is not installed."""
    if _is_deb(remote):
        # dpkg also knows packages of which only the configuration is left.
        script = "dpkg-query -W -f='${db:Status-Status} ${Version}\\n' \"$1\" | sed -n 's/^installed //p' | grep -m 1 ."
        return remote.sh(["sh", "-c", script, "sh", package]).strip()
    return remote.sh(["rpm", "-q", "--queryformat", "%{VERSION}-%{RELEASE}\\n", package]).splitlines()[-1]


class ShamanProject(ExplainsMissingNames):
    """The build of a project that suits a node, as the site's shaman knows it."""

    def __init__(self, project: str, config: dict[str, Any], ctx: Any = None, remote: Remote | None = None) -> None:
        node = remote or next(iter(ctx.cluster.remotes))
        keys = {key: str(config[key]) for key in ("flavor", "tag", "branch", "sha1") if config.get(key)}
        found = java.ask("FindBuild", node=node.facts.index, keys={"project": project, **keys})
        self.project = project
        self.distro, _, self.arch = found["distro"].rpartition("/")
        self._result = SimpleNamespace(json=lambda: json.loads(found["reply"]))


def get_builder_project() -> type[ShamanProject]:
    return ShamanProject
