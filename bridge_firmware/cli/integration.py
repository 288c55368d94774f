"""Reaching the integration's files, and the modules of it that work without Home Assistant."""

from __future__ import annotations

import importlib
import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

# This folder has what goes into Home Assistant's config folder. A checkout has the original files,
# and a wheel has a copy.
CONFIG = Path(__file__).resolve().parents[2]
if (CONFIG / "brighttek_config").exists():
    CONFIG /= "brighttek_config"
FOLDER = CONFIG / "custom_components" / "brighttek"


def _module(name: str, path: str) -> ModuleType:
    """Load a module by its path. A usual import would first load all of Home Assistant."""
    spec = importlib.util.spec_from_file_location(f"brighttek_{name}", FOLDER / path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if TYPE_CHECKING:
    from custom_components.brighttek import formulas
    from custom_components.brighttek.client import wifi_rules
    from custom_components.brighttek.leds import catalogue, colour, profile, settings, timing
else:
    formulas = _module("formulas", "formulas/__init__.py")
    wifi_rules = _module("wifi_rules", "client/wifi_rules.py")
    _leds = _module("leds", "leds/__init__.py")
    catalogue, colour, profile, settings, timing = (
        importlib.import_module(f"{_leds.__name__}.{name}")
        for name in ("catalogue", "colour", "profile", "settings", "timing")
    )

__all__ = [
    "CONFIG",
    "FOLDER",
    "catalogue",
    "colour",
    "formulas",
    "profile",
    "settings",
    "timing",
    "wifi_rules",
]
