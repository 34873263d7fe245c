"""The one function that tasks use from teuthology's clean-up of machines."""

from __future__ import annotations

from typing import Any


def clear_firewall(ctx: Any) -> None:
    """Drops each iptables rule that holds the word ``teuthology``, on every node."""
    ctx.cluster.run(args=["sudo", "sh", "-c", 'rules=$(iptables-save) && echo "$rules" | grep -v teuthology | iptables-restore'])
