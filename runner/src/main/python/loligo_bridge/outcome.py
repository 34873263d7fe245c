"""
Keeps the verdict consistent between Python and Java. Exceptions and ``ctx.summary`` go to Java, and the job's failure
comes back.
"""

from __future__ import annotations

import logging
from typing import Any

import yaml

from loligo_bridge import java, reasons
from loligo_bridge.context import JobContext
from loligo_bridge.frames import Message
from teuthology import exceptions
from teuthology.orchestra.daemon import state

log = logging.getLogger("teuthology.run_tasks")

_SELF_EXPLANATORY = (
    exceptions.CommandFailedError,
    exceptions.CommandCrashedError,
    exceptions.ConnectionLostError,
    exceptions.MaxWhileTries,
    exceptions.UnitTestError,
    exceptions.NodeUnreachable,
    java.Unavailable,
)
_INFRASTRUCTURE = (exceptions.ConnectionLostError, exceptions.NodeUnreachable, java.Unavailable)
_WRITTEN_BY_JAVA = ("success", "status", "failure_reason", "owner", "description")


class JobFailure(Exception):
    """The exception that a task's ``__exit__`` gets when the job's failure was not a Python task's exception."""


class Outcome:
    def __init__(self, ctx: JobContext, suite: str) -> None:
        self._ctx = ctx
        self._suite = suite
        self._errors: dict[str, Exception] = {}
        self._reported: list[BaseException] = []

    def error_for(self, failure: str | None) -> Exception | None:
        """If Java reports a failure, marks the summary and returns the exception to pass to a task's ``__exit__``."""
        if failure is None:
            return None
        self._ctx.summary.update(success=False, failure_reason=failure)
        if failure not in self._errors:
            self._errors[failure] = JobFailure(failure)
            self._reported.append(self._errors[failure])
        return self._errors[failure]

    def report(self, call: int, error: BaseException | None = None, entered: bool = False) -> None:
        """Answers one of Java's calls. An exception that ``__exit__`` only re-raised is not reported again."""
        is_new = error is not None and not any(error is known for known in self._reported)
        failures = [self._describe(error)] if error is not None and is_new else []
        try:
            failures += self._failure_in_summary(needs_reason=bool(failures))
            summary = {key: value for key, value in self._ctx.summary.items() if key not in _WRITTEN_BY_JAVA}
            text = yaml.safe_dump(_plain(summary), sort_keys=False)
        except Exception as unreadable:
            failures.append(_failure(f"ctx.summary cannot be read: {unreadable!r}"))
            text = "{}"
        java.tell("Result", id=call, entered=entered, failures=failures, summary=text)

    def _describe(self, error: BaseException) -> Message:
        trace = reasons.whole_traceback(error)
        log.error("A task raised an exception.\n%s", trace)
        reason = str(error) if isinstance(error, _SELF_EXPLANATORY) else reasons.located(error, self._suite)
        output = getattr(error, "last_output", "")
        failure = _failure(reason, trace + (f"\nThe command's last output:\n{output}" if output else ""))
        if isinstance(error, _INFRASTRUCTURE):
            failure.update(reason=reason, dead=True)
        if isinstance(error, Exception):
            self._errors.setdefault(failure["reason"], error)
        self._reported.append(error)
        return failure

    def _failure_in_summary(self, needs_reason: bool) -> list[Message]:
        summary = self._ctx.summary
        if summary.get("success", True) and summary.get("status", "pass") == "pass":
            return []
        if needs_reason and not summary.get("failure_reason"):
            return []
        reason = str(summary.get("failure_reason") or "A task marked the job as failed in ctx.summary, and gave no reason")
        return [] if reason in self._errors else [{**_failure(reason), "dead": summary.get("status") == "dead"}]


def _failure(reason: str, output: str = "") -> Message:
    """
    Builds a failure that also names any crashed daemon. The crash is the likely cause, while a task often sees only a
    timeout.
    """
    died = state.unasked_endings()
    return {"reason": f"{reason}; before that, {', '.join(died)}" if died else reason, "output": output, "dead": False}


def _plain(value: Any) -> Any:
    """Converts a value to types that YAML can hold. Any other object becomes its string."""
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, (list, tuple, set)):
        return [_plain(each) for each in value]
    for kind in (bool, int, float):
        if isinstance(value, kind):
            return kind(value)
    return None if value is None else "".join(str(value)).encode(errors="replace").decode()
