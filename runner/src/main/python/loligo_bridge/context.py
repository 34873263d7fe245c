"""``ctx``, the one object that all of a job's Python tasks share."""

from __future__ import annotations

from typing import Any, Iterator, MutableMapping


class JobContext(MutableMapping[str, Any]):
    """Tasks add attributes freely, and can also read and write them as the keys of a mapping."""

    # A Mapping compares by content and is not hashable, but ctx must be usable as a dict key.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, **attributes: Any) -> None:
        vars(self).update(attributes)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"ctx has no '{name}': no earlier task has set it")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __setitem__(self, name: str, value: Any) -> None:
        vars(self)[name] = value

    def __delitem__(self, name: str) -> None:
        del vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __repr__(self) -> str:
        return f"<ctx with {', '.join(self)}>"
