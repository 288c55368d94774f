"""How far a long fade has come, in the terms that people set."""

from micropython import const

from ..render.colour import DIMMEST, FULL
from .light import BRIGHTNESS, COLOUR, Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..render.colour import Colour
    from ..render.layer import Layer

_MIREDS = const(3)
_DEPTH = const(4)


def _srgb(colour: "Colour", gains: "list[int] | None") -> "tuple[int, ...]":
    if not gains:
        return tuple([round(colour[i] / 257) for i in range(3)])
    shares = [colour[i] / gains[i] for i in range(3)]
    rgb = []
    for share in shares:
        value = share / (max(shares) or 1)
        value = value * 12.92 if value <= 0.0031308 else 1.055 * value ** (1 / 2.4) - 0.055
        rgb.append(round(value * colour[_DEPTH] * 255 / FULL))
    return tuple(rgb)


def progress_of(light: Light, layer: "Layer", fading: int, gains: "list[int] | None") -> Light:
    """Return a light's settings, but with what is `fading` as its layer shows it."""
    progress = Light(0, "", 0)
    progress.look_like(light)
    if fading & BRIGHTNESS:  # This finds the highest brightness that is no lighter than the level.
        progress.brightness = max(1, 1 + (layer.level() + 1 - DIMMEST) * 254 // (FULL - DIMMEST))
    if fading & COLOUR:
        colour = layer.colour()
        progress.rgb = _srgb(colour, gains)
        progress.is_white = bool(colour[_MIREDS])
        if progress.is_white:
            progress.kelvin = round(64_000_000 / colour[_MIREDS])
    return progress
