"""Finds a task by its name, and explains a name that Loligo's ``teuthology`` package lacks."""

from __future__ import annotations

import functools
import importlib
import inspect
import pkgutil
import sys
from typing import Any, Callable, NoReturn


class NoSuchTask(LookupError):
    """The task's module exists, but has no such function."""


class MissingName(AttributeError):
    """A name that Loligo's package lacks. It is an AttributeError, since ``hasattr`` and imports expect one."""


def missing_text(name: str) -> str:
    return f"Loligo's teuthology package does not have {name}. The manual's page on Python tasks lists what it has."


def _refuse(owner: str, name: str) -> NoReturn:
    raise MissingName(missing_text(f"{owner}.{name}"))


class ExplainsMissingNames:
    """
    A base class that explains a missing attribute, for classes that have fewer attributes here than in teuthology.
    """

    def __getattr__(self, name: str) -> Any:
        if hasattr(type(self), name) or not type(self).__module__.startswith("teuthology."):
            # The error came from inside a property, or the class is a task's own.
            return object.__getattribute__(self, name)
        _refuse(type(self).__name__, name)


def import_teuthology() -> None:
    """Imports all of the package, and makes each module explain the names that it lacks."""
    package = importlib.import_module("teuthology")
    names = [module.name for module in pkgutil.walk_packages(package.__path__, "teuthology.")]
    for name in ["teuthology", *names]:
        setattr(importlib.import_module(name), "__getattr__", functools.partial(_refuse, name))


def use_suite(directory: str) -> None:
    """
    Adds the parent of ``tasks`` to the import path, right after Loligo's own, so that no installed package hides it.
    """
    sys.path.insert(1, directory)


def find_task(name: str) -> Callable[..., Any]:
    """``a`` is the attribute ``task`` of the module ``tasks.a``, and ``a.b`` is its attribute ``b``."""
    module_name, _, attribute = name.partition(".")
    attribute = attribute or "task"
    module = importlib.import_module(f"tasks.{module_name}")
    found = getattr(module, attribute, None)
    if inspect.ismodule(found):
        found = getattr(found, attribute, None)
    if not callable(found):
        raise NoSuchTask(f"{module.__file__ or module.__name__} has no function '{attribute}'")
    task: Callable[..., Any] = found
    return task
