"""Helpers that run on the controller, the machine that runs Loligo."""

from __future__ import annotations

import copy
import logging
import os
import signal
import subprocess
from typing import Any, Mapping

import gevent
import gevent.os
import yaml

log = logging.getLogger("teuthology.misc")


def deep_merge(a: Any, b: Any) -> Any:
    """Merges b into a, in place, and returns the result. Lists are concatenated, and for scalars b wins."""
    if b is None:
        return a
    if a is None:
        return _copy_containers(b)
    for kind in (list, dict):
        assert isinstance(b, kind) or not isinstance(a, kind), f"Cannot merge {b!r} into the {kind.__name__} {a!r}"
    if isinstance(a, list):
        a.extend(b)
    elif isinstance(a, dict):
        for key, value in b.items():
            a[key] = deep_merge(a.get(key), value)
    else:
        return b
    return a


def _copy_containers(value: Any) -> Any:
    """Copies nested dicts and lists. Other objects are shared, since they may have state, as a daemon does."""
    if isinstance(value, dict):
        copied = copy.copy(value)
        copied.update({key: _copy_containers(each) for key, each in value.items()})
        return copied
    return [_copy_containers(each) for each in value] if isinstance(value, list) else value


def config_file(string: str) -> dict[Any, Any]:
    """Reads a YAML file, and joins the top levels of its documents."""
    with open(string, "rb") as file:
        return {key: value for document in yaml.safe_load_all(file) for key, value in (document or {}).items()}


def sh(command: str, log_limit: int = 1024, cwd: str | None = None, env: Mapping[str, str] | None = None) -> str:
    """Runs a shell command on the controller, and returns both of its output streams as one text."""
    log.debug("On the controller: %s", command)
    with subprocess.Popen(command, shell=True, cwd=cwd, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            output = _await_output(process)
        except BaseException:
            os.kill(process.pid, signal.SIGKILL)
            raise
    for line in output.splitlines():
        log.debug("%s", line[:log_limit])
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command, output)
    return output


def _await_output(process: subprocess.Popen[bytes]) -> str:
    """Reads a process's output until it exits. The waits in ``subprocess`` would block every other greenlet."""
    assert process.stdout is not None
    descriptor = process.stdout.fileno()
    gevent.os.make_nonblocking(descriptor)
    output = bytearray()
    while chunk := gevent.os.nb_read(descriptor, 1 << 16):
        output += chunk
    while process.poll() is None:
        gevent.sleep(0.01)
    return output.decode(errors="replace")
