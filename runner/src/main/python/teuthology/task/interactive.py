"""Loligo's prompt."""

from __future__ import annotations

from typing import Any

from loligo_bridge import java


def task(ctx: Any, config: Any) -> None:
    """Pauses at the prompt. With no terminal, it returns at once."""
    java.ask("Prompt")
