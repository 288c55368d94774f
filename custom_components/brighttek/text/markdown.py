"""Keeping users' text plain in dialogs, which render Markdown."""

import re


def plain(text: str) -> str:
    """Return Markdown that shows exactly this text."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
