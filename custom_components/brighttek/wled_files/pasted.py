"""Reading a JSON file that was pasted, as people save and pass on such files.

What is not strict JSON, such as a comment, is overwritten with the same number of characters. So a
real mistake is still reported at its own line and column.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

from .errors import FileError

MAX_LENGTH = 100_000
_DOUBLE, _SINGLE = "“”„‟«»″", "'‘’‚‛"
_SPACE = r"[\s\ufeff\u200b-\u200f\u2060]"
# Hex that lacks its quotes must not pass for a comment.
_COMMENT = r"//[^\n]*|\#(?![0-9a-fA-F]{6}\b)[^\n]*|/\*(?s:.*?)\*/"
# The look-ahead keeps a brace in a title from passing for the object's start.
_OPENING = rf"""\{{(?={_SPACE}*(?:["{_DOUBLE}{_SINGLE}/\#]|\w+:))"""
_START = re.compile(rf"{_COMMENT}|(?P<unclosed>/\*)|(?P<start>{_OPENING})")
_STRING = r'"(?:\\.|[^"\\\n])*+"'
_TOKEN = re.compile(
    rf"""
      (?<!\\){_STRING}(?=\s*[:,\]}}])
    | (?P<quoted>["{_DOUBLE}][\w\#]*["{_DOUBLE}](?=\s*[:,\]}}])
        | [{_DOUBLE}][^"{_DOUBLE}\n]*["{_DOUBLE}]
        | [{_SINGLE}][^"{_SINGLE}\n]*[{_SINGLE}])
    | {_STRING}
    | (?P<quote>")
    | (?P<blank>{_COMMENT} | {_SPACE}+ | (?<![\w.\-−–])0+(?=\d))
    | (?P<comment>/\*)
    | (?P<minus>[−–])
    """,
    re.VERBOSE,
)
# A string may lack its closing quote, so that the search never scans the same text twice.
_LAST_COMMA = re.compile(rf"({_STRING}?)|,(?=\s*[\]}}])")
_AFTER = " `~;,"  # These characters may follow the object, as in a code fence.


def _mistake(reason: str, text: str, at: int) -> FileError:
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    found = text[at : at + 20].split("\n")[0].strip()
    return FileError(f"file_{reason}", found, line=line, column=column)


def _start(text: str) -> int:
    """Return where the object opens, after any title, fence and comments."""
    for match in _START.finditer(text):
        if match["unclosed"]:
            raise _mistake("comment", text, match.start())
        if match["start"]:
            return match.start()
    raise FileError("file_no_object", "")


def _strict(text: str, start: int) -> str:
    """Return the text with plain JSON from `start` on."""

    def mend(token: re.Match[str]) -> str:
        match token.lastgroup:
            case "quoted":
                return f'"{token[0][1:-1]}"'
            case "blank":
                return " " * len(token[0])
            case "minus":
                return "-"
            case "comment" | "quote" as unclosed:
                raise _mistake(unclosed, text, start + token.start())
        return token[0]

    mended = _TOKEN.sub(mend, text[start:])
    return text[:start] + _LAST_COMMA.sub(lambda match: match[1] or " ", mended)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if content.setdefault(key, value) != value:
            raise FileError("file_twice", key)
    return content


def read(pasted: object) -> Mapping[str, Any]:
    """Return a file's one object. YAML and templates may have made a mapping of it already."""
    if isinstance(pasted, Mapping):
        return pasted
    if len(text := str(pasted)) > MAX_LENGTH:
        raise FileError("file_too_long", len(text), most=MAX_LENGTH)
    text = re.sub(r"\r\n?|[\u2028\u2029]", "\n", text.removeprefix("\ufeff"))
    start = _start(text)
    strict = _strict(text, start)
    try:
        content, end = json.JSONDecoder(object_pairs_hook=_unique).raw_decode(strict, start)
    except json.JSONDecodeError as error:
        if not strict[error.pos :].strip(_AFTER):
            raise _mistake("cut_off", text, len(strict.rstrip(_AFTER))) from None
        reason = "comma" if "',' delimiter" in error.msg else "syntax"
        raise _mistake(reason, text, error.pos) from None
    except (ValueError, RecursionError):  # Thousands of digits or of brackets cause these.
        raise _mistake("syntax", text, start) from None
    if rest := strict[end:].lstrip(_AFTER):
        raise _mistake("more", text, len(text) - len(rest))
    return dict(content)
