"""
Answers Loligo's questions about a suite's tasks before any machine is made. This module imports no third-party package,
so that it can report a missing one.
"""

from __future__ import annotations

import ast
import importlib
import importlib.util
import os
import sys
from pathlib import Path
from typing import Any, Callable

from loligo_bridge import frames, names, reasons, startup
from loligo_bridge.frames import Message

_OWN_NEEDS = ("gevent", "yaml")


def serve(incoming: int, outgoing: int) -> None:
    reader, writer = frames.Reader(incoming, os.read), frames.Writer(outgoing)
    suite = sys.argv[2]
    lacking = [name for name in _OWN_NEEDS if importlib.util.find_spec(name) is None]
    if not lacking:
        startup.patch_standard_library()
        names.import_teuthology()
    names.use_suite(suite)
    while True:
        try:
            question, _ = reader.receive()
        except EOFError:
            startup.exit_now(0)
        writer.send({"type": "Finding", **_answer(question, suite, lacking)})


def _answer(question: Message, suite: str, lacking: list[str]) -> Message:
    subject, name = question["subject"], question["name"]
    finding: Message = {"problem": "", "packages": lacking, "absent": False, "help": {}, "python": _describe_python()}
    if subject == "DOCSTRINGS":
        finding["help"] = _docstrings(Path(suite, "tasks"), name)
    elif subject == "TASK" and not lacking:
        finding.update(_try(lambda: names.find_task(name), suite))
    elif subject == "TEST" and not lacking:
        finding.update(_try(lambda: _find_test(name), suite))
    elif subject == "PACKAGES":
        finding["packages"] = lacking + [each for each in name.split() if importlib.util.find_spec(each) is None]
    return finding


def _describe_python() -> Message:
    return {
        "version": ".".join(map(str, sys.version_info[:3])),
        "program": sys.executable,
        "of_system": sys.prefix == "/usr",
    }


def _try(find: Callable[[], Any], suite: str) -> Message:
    try:
        find()
        return {}
    except names.NoSuchTask as error:
        return {"problem": str(error), "absent": True}
    except BaseException as error:
        package = (error.name or "").split(".")[0] if isinstance(error, ModuleNotFoundError) else ""
        foreign = package not in ("", "tasks", "teuthology") and package not in sys.modules
        return {"problem": reasons.located(error, suite), "packages": [package] if foreign else []}


def _find_test(name: str) -> None:
    """Imports a unittest module, class or method by name. Unittest's own loader would hide an import error."""
    parts = name.split(".")
    found = importlib.import_module(parts[0])
    for depth, part in enumerate(parts[1:], start=2):
        path = ".".join(parts[:depth])
        if hasattr(found, "__path__") and importlib.util.find_spec(path) is not None:
            found = importlib.import_module(path)
        elif hasattr(found, part):
            found = getattr(found, part)
        else:
            raise names.NoSuchTask(f"there is no {path}")


def _docstrings(directory: Path, wanted: str) -> dict[str, str]:
    """
    Returns the docstring of the named task, or of all. The files are only parsed, so that listing tasks runs no code.
    """
    found: dict[str, str] = {}
    for entry in sorted(directory.iterdir()):
        file = entry / "__init__.py" if entry.is_dir() else entry
        if file.suffix != ".py" or not file.is_file() or (wanted and wanted.partition(".")[0] != entry.stem):
            continue
        try:
            module = ast.parse(file.read_bytes())
        except (OSError, SyntaxError, ValueError) as error:
            found[entry.stem] = f"This file cannot be read: {error}"
            continue
        found.update(_tasks_of(entry.stem, module, everything=bool(wanted)))
    return found


def _tasks_of(stem: str, module: ast.Module, everything: bool) -> dict[str, str]:
    """
    Returns the docstrings of a module's tasks. Unless ``everything`` is set, a sub-task counts only if it is a public,
    documented function of ``ctx`` and ``config``.
    """
    defined = {node.name: node for node in module.body if isinstance(node, (ast.FunctionDef, ast.ClassDef))}
    texts = {name: ast.get_docstring(node) or "" for name, node in defined.items()}
    tasks = {
        f"{stem}.{name}": texts[name]
        for name, node in defined.items()
        if name != "task" and (everything or (texts[name] and not name.startswith("_") and _takes_config(node)))
    }
    for node in module.body:
        if isinstance(node, ast.Assign) and any(getattr(target, "id", "") == "task" for target in node.targets):
            texts["task"] = texts.get(getattr(node.value, "id", ""), "")
        elif isinstance(node, ast.ImportFrom) and any((name.asname or name.name) == "task" for name in node.names):
            texts["task"] = ""
    if "task" in texts:
        tasks[stem] = texts["task"] or ast.get_docstring(module) or ""
    return tasks


def _takes_config(node: ast.stmt) -> bool:
    return isinstance(node, ast.FunctionDef) and [each.arg for each in node.args.args] == ["ctx", "config"]
