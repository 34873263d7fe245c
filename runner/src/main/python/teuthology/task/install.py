"""The helper that tasks use from teuthology's ``install``. The task of that name is built into Loligo."""

from __future__ import annotations

import contextlib
from typing import Any, Iterator


@contextlib.contextmanager
def ship_utilities(ctx: Any, config: None) -> Iterator[None]:
    """Does nothing, since Loligo puts the helper programs on the nodes before a job's first task."""
    assert config is None, "ship_utilities takes no config"
    yield
