"""Git repositories on the controller."""

from __future__ import annotations

from typing import Callable

from loligo_bridge import java


def fetch_repo(
    url: str, branch: str, commit: str | None = None, bootstrap: Callable[[str], object] | None = None, lock: bool = True
) -> str:
    """Returns a directory in Loligo's cache that holds the files of the commit, or else of the branch."""
    directory = str(java.ask("CheckOut", url=url, revision=commit or branch))
    if bootstrap is not None:
        bootstrap(directory)
    return directory
