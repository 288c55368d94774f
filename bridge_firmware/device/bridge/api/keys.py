"""Entities' keys. A key is a light's id × 16 + the entity's kind, and id 0 is the bridge itself.

An id takes bits 4 to 27, so a kind has bits 0 to 3, 28 and 29. The released kinds use the low bits
only. New ones start at 0x10000001, and docs/protocol.md says which numbers they must skip.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..lights.chain import Chain
    from ..lights.light import Light

# Every light has these.
LIGHT = const(0)
SPEED = const(1)
INTENSITY = const(2)
PALETTE = const(3)
STYLE = const(12)
# Only a chain has these.
CURRENT = const(4)
POWER = const(5)
ENERGY = const(6)
FRAME_RATE = const(7)
LIMITING = const(8)
STREAMING = const(9)
DROPOUTS = const(10)
REASON = const(11)
SIGNALS = const(13)
# The bridge has these.
WIFI_STRENGTH = const(10)
UPTIME = const(11)
MEMORY = const(12)
FAULTS = const(13)
RESTART = const(14)
IDENTIFY = const(15)

_OF_ZONES = (LIGHT, SPEED, INTENSITY, PALETTE, STYLE)
_OF_CHAINS = (CURRENT, POWER, ENERGY, FRAME_RATE, LIMITING, STREAMING, DROPOUTS, REASON, SIGNALS)
_OF_THE_BRIDGE = (WIFI_STRENGTH, UPTIME, MEMORY, FAULTS, RESTART, IDENTIFY)
_ID_BITS = const(0xFFFFFF0)


def of(light: "Light", kind: int) -> int:
    return light.id * 16 + kind


def id_and_kind(key: int) -> "tuple[int, int]":
    """Return the light's id and the kind."""
    return (key & _ID_BITS) >> 4, key & ~_ID_BITS


def every(chains: "list[Chain]") -> "Iterator[int]":
    for chain in tuple(chains):
        for light in chain.lights:
            for kind in sorted(_OF_ZONES + _OF_CHAINS) if light is chain.base else _OF_ZONES:
                yield of(light, kind)
    yield from _OF_THE_BRIDGE
