"""The formula language, and its compiler. Nothing here imports Home Assistant.

A formula passes through `source` (text to a syntax tree), `reader` (to `expressions`), `lowering`
(to the `values` that the bridge's `operations` give) and `program` (to bytes).
"""

from .errors import FormulaError
from .lowering import lower
from .program import Program, assemble
from .reader import read
from .source import Source

__all__ = ["FormulaError", "Program", "compile_formula"]


def compile_formula(text: str) -> Program:
    """Return the program for a formula, or raise FormulaError. The text is never executed."""
    algebra, colour = read(Source(text))
    return assemble(lower(algebra, colour), colour.inputs, algebra.place)
