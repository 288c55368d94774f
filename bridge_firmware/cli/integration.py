"""Reaching the integration's files, and `leds` and `formulas` without Home Assistant."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

# What goes into Home Assistant's config folder: a checkout has the original, and a wheel a copy.
CONFIG = Path(__file__).resolve().parents[2]
if (CONFIG / "brighttek_config").exists():
    CONFIG /= "brighttek_config"
FOLDER = CONFIG / "custom_components" / "brighttek"


def _package(name: str) -> ModuleType:
    """Importing one by its usual name would run the integration's own __init__ first."""
    spec = importlib.util.spec_from_file_location(
        f"brighttek_{name}", FOLDER / name / "__init__.py"
    )
    assert spec is not None
    assert spec.loader is not None
    package = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


if TYPE_CHECKING:
    from custom_components.brighttek import formulas
    from custom_components.brighttek.leds import catalogue, colour, profile, settings, timing
else:
    formulas, _leds = _package("formulas"), _package("leds")
    catalogue, colour, profile, settings, timing = (
        importlib.import_module(f"{_leds.__name__}.{name}")
        for name in ("catalogue", "colour", "profile", "settings", "timing")
    )

__all__ = ["CONFIG", "FOLDER", "catalogue", "colour", "formulas", "profile", "settings", "timing"]
