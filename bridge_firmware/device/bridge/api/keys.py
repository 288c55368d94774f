"""An entity's key is a light's id × 16 + the kind of entity. Id 0 is the bridge itself."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..lights.chain import Chain
    from ..lights.light import Light

# Of every light.
LIGHT = const(0)
SPEED = const(1)
INTENSITY = const(2)
PALETTE = const(3)
STYLE = const(12)
# Of a chain.
CURRENT = const(4)
POWER = const(5)
ENERGY = const(6)
FRAME_RATE = const(7)
LIMITING = const(8)
STREAMING = const(9)
DROPOUTS = const(10)
REASON = const(11)
SIGNALS = const(13)
# Of the bridge.
SIGNAL = const(10)
UPTIME = const(11)
MEMORY = const(12)
FAULTS = const(13)
RESTART = const(14)
IDENTIFY = const(15)


def of(light: "Light", kind: int) -> int:
    return light.id * 16 + kind


def every(chains: "list[Chain]") -> "Iterator[int]":
    for chain in tuple(chains):
        for light in chain.lights:
            for kind in range(SIGNALS + 1):
                if light is chain.base or kind <= PALETTE or kind == STYLE:
                    yield of(light, kind)
    yield from range(SIGNAL, IDENTIFY + 1)
