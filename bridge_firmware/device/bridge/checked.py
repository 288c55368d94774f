"""Reading the fields of a request that has not been checked yet."""

import json
from binascii import a2b_base64

from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    Fields = dict[str, Any]
    Action = Generator[None, None, Fields | None]  # An action's generator returns its answer.


def parse(source: str) -> "Fields":
    # A list takes memory while it is parsed, so the brackets are counted beforehand.
    if source.count("[") + source.count("{") > 100 or "\n" in source:
        raise Refusal("invalid", "over 100 brackets, or more than one line")
    try:
        value = json.loads(source or "{}")
    except (ValueError, SyntaxError):
        value = None
    if not isinstance(value, dict):
        raise Refusal("invalid", "not a JSON object")
    return value


def integer(fields: "Fields", name: str, low: int, high: int) -> int:
    value = fields.get(name)
    if type(value) is not int or not low <= value <= high:
        raise Refusal("invalid", "%s must be %d to %d" % (name, low, high))
    return value


def integers(fields: "Fields", name: str, count: int, low: int, high: int) -> "list[int]":
    values = fields.get(name)
    if not isinstance(values, list) or len(values) != count:
        raise Refusal("invalid", "%s must be %d numbers" % (name, count))
    for value in values:
        integer({name: value}, name, low, high)
    return values


def one_of(fields: "Fields", name: str, options: "tuple[Any, ...]") -> None:
    if type(fields.get(name)) is not type(options[0]) or fields[name] not in options:
        raise Refusal("invalid", "%s must be one of %s" % (name, options))


def text(fields: "Fields", name: str, most_bytes: int) -> str:
    value = fields.get(name)
    if not isinstance(value, str) or not 0 < len(value.encode()) <= most_bytes:
        raise Refusal("invalid", "%s must be 1 to %d bytes of text" % (name, most_bytes))
    return value


def data(fields: "Fields", name: str) -> bytes:
    try:
        return a2b_base64(text(fields, name, 4096))
    except ValueError:
        raise Refusal("invalid", name + " must be base64")
