"""The formulas that come with the integration, as frames to count."""

from __future__ import annotations

import yaml

from ..cli.integration import FOLDER, formulas
from .frames import Case, Formula

_WIDTH = 32


def cases(pixels: int) -> list[Case]:
    shipped = yaml.safe_load((FOLDER / "formulas/shipped.yaml").read_text(encoding="utf-8"))
    return [
        Case(
            name,
            pixels,
            formula=Formula(
                formulas.compile_formula(entry["formula"]).code.hex(),
                entry["palette"],
                _WIDTH if entry["matrix"] else 0,
            ),
        )
        for name, entry in shipped.items()
    ]
