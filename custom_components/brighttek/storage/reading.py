"""Turning stored JSON into typed records, so that one bad record costs no other."""

import contextlib
import dataclasses
import functools
import math
import types
from collections.abc import Iterator
from typing import Any, Union, get_args, get_origin, get_type_hints

_hints_of = functools.cache(get_type_hints)


def require(condition: object, problem: str) -> None:
    """Raise ValueError unless a stored value meets a condition."""
    if not condition:
        raise ValueError(problem)


class Reading:
    """Reads one file, and notes whatever in it cannot be used."""

    def __init__(self) -> None:
        self.lost: list[str] = []  # Each item names a record that was left out.
        self.unknown_fields: set[str] = set()

    @property
    def is_whole(self) -> bool:
        """Return whether writing back what was read would lose nothing."""
        return not (self.lost or self.unknown_fields)

    @contextlib.contextmanager
    def record(self, label: object) -> Iterator[None]:
        """Surround the reading of one record. If that fails, note its label and carry on."""
        try:
            yield
        except (ArithmeticError, LookupError, TypeError, ValueError):
            self.lost.append(str(label)[:64])

    def labelled(self, raw: object, field: str = "name") -> Iterator[tuple[str, object]]:
        """Yield a list's records, each after a label: one of its fields, or else its number."""
        for number, record in enumerate(self.typed(list[Any], raw), 1):
            label = record.get(field) if isinstance(record, dict) else None
            yield label if label and isinstance(label, str) else f"#{number}", record

    def typed[T](self, kind: type[T], raw: object) -> T:
        """Return JSON as a dataclass, or as any type made of those, containers and plain values.

        Raises ValueError if it does not fit. A field that a dataclass lacks is noted and skipped.
        """
        value: T = self._convert(kind, raw)
        return value

    def _convert(self, kind: Any, raw: Any) -> Any:
        kind = getattr(kind, "__value__", kind)  # This looks through a `type` statement.
        origin, arguments = get_origin(kind), get_args(kind)
        if kind is Any:
            return raw
        if origin in (Union, types.UnionType):
            for choice in arguments:
                with contextlib.suppress(ValueError):
                    return self._convert(choice, raw)
            raise ValueError(f"It is not {kind}")
        if origin is dict:
            require(isinstance(raw, dict), "It is not a mapping")
            return {key: self._convert(arguments[1], value) for key, value in raw.items()}
        if origin in (list, tuple):
            require(isinstance(raw, list | tuple), "It is not a list")
            if origin is list or arguments[-1] is ...:
                arguments = arguments[:1] * len(raw)
            return origin(self._convert(*pair) for pair in zip(arguments, raw, strict=True))
        if dataclasses.is_dataclass(kind):
            return self._convert_dataclass(kind, raw)
        return _plain_value(kind, raw)

    def _convert_dataclass(self, kind: Any, raw: Any) -> Any:
        require(isinstance(raw, dict), "It is not a mapping")
        hints = _hints_of(kind)
        self.unknown_fields |= raw.keys() - hints.keys()
        fields = {name: self._convert(hints[name], raw[name]) for name in hints if name in raw}
        try:
            return kind(**fields)
        except TypeError as error:
            raise ValueError("A field is missing") from error


def _plain_value(kind: Any, raw: Any) -> Any:
    if kind in (int, float) and isinstance(raw, int | float) and not isinstance(raw, bool):
        require(math.isfinite(raw) and (kind is float or raw == int(raw)), "It is no such number")
        return int(raw) if kind is int else raw
    require(isinstance(raw, kind) and kind is not int, f"It is not {kind}")
    return raw
