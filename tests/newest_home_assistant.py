"""Fits Home Assistant's test plug-in, which is made for the oldest release, to the newest.

pytest loads this before any other plug-in. It changes nothing that the integration uses.
"""

import importlib

# Newer releases replace httpx as they are imported, which has to be before any plug-in uses it.
importlib.import_module("homeassistant")
# The plug-in needs its own patches in place before the rest of Home Assistant is imported.
for name in ("patch_json", "patch_recorder", "patch_time"):
    importlib.import_module(f"pytest_homeassistant_custom_component.{name}")

logger = importlib.import_module("homeassistant.components.logger")
if not hasattr(logger, "_clear_logger_overwrites"):
    logger._clear_logger_overwrites = logger.helpers._clear_logger_overwrites
