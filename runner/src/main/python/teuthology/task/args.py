"""Declared options for a task."""

from __future__ import annotations

import functools
from types import SimpleNamespace
from typing import Any, Callable, Sequence, Tuple

Option = Tuple[str, str, Any, Callable[[Any], Any]]
"""The key, its help, its default, and the function that converts its value."""


def argify(name: str, args: Sequence[Option]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Returns a decorator that turns the task's config into an object with one attribute for each option."""

    def decorate(task: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(task)
        def with_options(*, config: dict[str, Any] | None = None, **kwargs: Any) -> Any:
            values = {key: (config or {}).get(key, default) for key, _, default, _ in args}
            converted = {key: None if values[key] is None else convert(values[key]) for key, _, _, convert in args}
            return task(config=SimpleNamespace(**converted), **kwargs)

        return with_options

    return decorate
