"""Saying what is wrong with a formula, and where."""

from typing import NamedTuple


class Place(NamedTuple):
    """A character of the text as it was typed, counted from 1."""

    line: int
    column: int


class FormulaError(ValueError):
    """A mistake in a formula. `reason` is a translation key, which `details` fill in."""

    def __init__(self, place: Place, reason: str, **details: object) -> None:
        self.line, self.column = place
        self.reason = f"formula_{reason}"
        self.details = {name: str(value) for name, value in details.items()}
        super().__init__(f"{self.reason} at {self.line}:{self.column} {self.details}")
