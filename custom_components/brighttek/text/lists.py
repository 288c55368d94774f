"""Reading a list or a mapping that was written out as text, as templates and editors do."""

import re
from typing import Any

_MARKS = re.compile(r""""[^"]*"|'[^']*'|[][(){},;:\n]""")
_QUOTED = re.compile(r"""(["'])[^"']*\1""")


def split(text: str, separators: str = ",;\n") -> list[str]:
    """Split at the separators that are outside brackets and quotes, and take the quotes off."""
    parts, start, depth = [], 0, 0
    for mark in _MARKS.finditer(text):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if not depth and mark[0] in separators:
            parts.append(text[start : mark.start()].strip())
            start = mark.end()
    parts.append(text[start:].strip())
    return [part[1:-1] if _QUOTED.fullmatch(part) else part for part in parts if part]


def unquote(value: Any) -> Any:
    """Return the list or mapping that was written out as text, or else the value itself.

    Its items stay text, so that they need no quotes, and no hex is taken for a number.
    """
    text = value.strip() if isinstance(value, str) else ""
    if text[:1] + text[-1:] not in ("[]", "()", "{}"):
        return value
    if len(parts := split(text)) > 1:
        return parts
    parts = split(text[1:-1], ",")
    if text[0] != "{":
        return parts
    pairs = [split(part, ":") for part in parts]
    return dict(pairs) if all(len(pair) == 2 for pair in pairs) else value
