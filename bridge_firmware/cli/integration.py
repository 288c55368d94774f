"""Reaching the integration's files, and its `leds` package without Home Assistant."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from pathlib import Path
from typing import TYPE_CHECKING

# What goes into Home Assistant's config folder: a checkout has the original, and a wheel a copy.
CONFIG = Path(__file__).resolve().parents[2]
if (CONFIG / "brighttek_config").exists():
    CONFIG /= "brighttek_config"
FOLDER = CONFIG / "custom_components" / "brighttek"

if TYPE_CHECKING:
    from custom_components.brighttek.leds import catalogue, colour, profile, settings, timing
else:
    # Importing it by its usual name would run the integration's own __init__ first.
    _spec = importlib.util.spec_from_file_location(
        "brighttek_leds", FOLDER / "leds" / "__init__.py"
    )
    sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
    catalogue, colour, profile, settings, timing = (
        importlib.import_module(f"{_spec.name}.{name}")
        for name in ("catalogue", "colour", "profile", "settings", "timing")
    )

__all__ = ["CONFIG", "FOLDER", "catalogue", "colour", "profile", "settings", "timing"]
