"""Turns an exception into the text of a failure reason."""

from __future__ import annotations

import os
import re
import traceback

from loligo_bridge.names import MissingName, missing_text


def missing_name(error: BaseException) -> str | None:
    """Returns an explanation if the error is about a name that Loligo's ``teuthology`` package lacks."""
    if isinstance(error, MissingName):
        return str(error)
    if isinstance(error, ImportError) and (error.name or "").split(".")[0] == "teuthology":
        imported = re.match(r"cannot import name '(\w+)'", str(error))
        return missing_text(f"{error.name}.{imported[1]}" if imported else str(error.name))
    return None


def located(error: BaseException, suite: str) -> str:
    """Describes an error by its type, message, and last file and line in the suite, which a bare ``assert`` needs."""
    text = missing_name(error) or ": ".join(filter(None, [type(error).__name__, _message(error)]))
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.append((error.filename, error.lineno))
    for file, line in reversed(places):
        if file.startswith(os.path.join(suite, "")):
            return f"{text} ({os.path.relpath(file, suite)}:{line})"
    return text


def _message(error: BaseException) -> str:
    try:
        return error.msg if isinstance(error, SyntaxError) else str(error)
    except Exception:
        return "(its message cannot be shown)"


def whole_traceback(error: BaseException) -> str:
    return "".join(traceback.format_exception(type(error), error, error.__traceback__))
