"""A node's operating system."""

from __future__ import annotations

from dataclasses import dataclass

_NAMES = {"almalinux": "alma", "opensuse-leap": "opensuse", "opensuse-tumbleweed": "opensuse", "sles": "sle"}


@dataclass(frozen=True)
class OS:
    name: str
    version: str
    codename: str
    package_type: str

    @staticmethod
    def from_os_release(text: str) -> OS:
        fields = {key: value.strip("\"'") for key, _, value in (line.strip().partition("=") for line in text.splitlines())}
        name, version = fields.get("ID", "linux").lower(), fields.get("VERSION_ID", "")
        if name == "centos" and version.isdigit() and int(version) >= 8:
            version += ".stream"
        family = {name, *fields.get("ID_LIKE", "").split()}
        package_type = "deb" if family & {"debian", "ubuntu"} else "rpm"
        return OS(_NAMES.get(name, name), version, fields.get("VERSION_CODENAME", ""), package_type)

    def __str__(self) -> str:
        return f"{self.name} {self.version}"
