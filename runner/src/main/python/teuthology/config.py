"""The site's settings, as far as tasks may see them."""

from __future__ import annotations

from typing import Any

from teuthology.exceptions import ConfigError


class SiteConfig:
    """An unknown attribute or key returns None. ``get`` and ``in`` see only the keys of the site file."""

    def __init__(self) -> None:
        self.load({}, {}, "cephtest", None)

    def load(self, written: dict[str, Any], job: dict[str, Any], test_directory: str, login: str | None) -> None:
        """Loligo calls this before the first task."""
        self._written = written
        self._job = job
        self.test_path = test_directory
        self.test_user = login or written.get("test_user", "ubuntu")

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        return self._written.get(key)

    def __getitem__(self, key: str) -> Any:
        return getattr(self, key)

    def __contains__(self, key: object) -> bool:
        return key in self._written

    def get(self, key: str, default: Any = None) -> Any:
        return self._written.get(key, default)

    @property
    def ceph_git_base_url(self) -> str:
        return _required(self.get("ceph_git_base_url"), "Put ceph_git_base_url in the site file")

    def get_ceph_git_url(self) -> str:
        return _required(self._ceph_git_url(), "Give --ceph-repo, or put ceph_git_url in the site file")

    def get_ceph_qa_suite_git_url(self) -> str:
        url = self._job.get("suite_repo") or self.get("ceph_qa_suite_git_url") or self._ceph_git_url()
        return _required(url, "Give --suite-repo, or put ceph_qa_suite_git_url in the site file")

    def _ceph_git_url(self) -> Any:
        base = self.get("ceph_git_base_url")
        return self._job.get("repo") or self.get("ceph_git_url") or (base and f"{base.rstrip('/')}/ceph.git")


def _required(url: Any, advice: str) -> str:
    if not url:
        raise ConfigError(f"This task needs the URL of a git repository, and Loligo assumes none. {advice}")
    return str(url)


config = SiteConfig()
