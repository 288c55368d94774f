"""Reading a virtual bridge's chains from its flash."""

from __future__ import annotations

from typing import Any

from littlefs import LittleFSError

from ..simulator.bridge import VirtualBridge
from ..simulator.interpreter import SimulatorError
from .integration import profile, settings


def stored_chains(bridge: VirtualBridge) -> list[settings.Chain]:
    """Return the bridge's chains in the order of their pins. Raises FileNotFoundError."""
    lines = bridge.flash.read("data/layout").decode().split("\n")[1:-2]
    return sorted(map(profile.imported, lines), key=lambda chain: chain.pin)


def shapes(bridge: VirtualBridge) -> dict[int, dict[str, Any]]:
    """Return the shapes by pin, for the viewer. A layout that cannot be read has none."""
    try:
        chains = stored_chains(bridge)
    except (OSError, ValueError, LittleFSError, SimulatorError):
        return {}
    return {
        chain.pin: {"length": chain.length, "width": chain.shape.width, "leds": chain.leds()}
        for chain in chains
        if chain.shape.to_dict()
    }
