"""Daemons that tasks start, stop and signal."""

from teuthology.orchestra.daemon.group import DaemonGroup

__all__ = ["DaemonGroup"]
