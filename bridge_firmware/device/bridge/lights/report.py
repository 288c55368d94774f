"""What a light says of itself, and reading an effect's name.

A scene keeps nothing but states. So whether zones follow their chain travels in the effect's name,
and the reported states together decide every pixel.
"""

from collections import namedtuple

from .. import effects
from .light import BORROW, CHAINS, FOLLOW, ONLY_ZONES, PIXELS, WITH_ZONES
from .rules import leader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Command, Light

FOLLOWING = "Follow chain"
ZONES_ALONE = "Zones"
_WITH_ZONES = " + Zones"
_SOLID = "Solid"

Report = namedtuple(
    "Report", ("on", "brightness", "rgb", "kelvin", "is_white", "has_colour", "effect")
)


def report(lights: "list[Light]", light: "Light") -> Report:
    base = lights[0]
    if light is not base:
        source, effect = (light, light.effect) if light.own else (base, FOLLOWING)
    else:
        source, effect = leader(lights), base.effect
        if source.is_lit() and any(zone.own for zone in lights[1:]):
            effect = (effect or _SOLID) + _WITH_ZONES if source is base else ZONES_ALONE
    look = source.showing() if light is base else light.progress or source.showing()
    is_lit, brightness = source.is_lit(), look.brightness
    if base.woken and (light is base or not light.own):
        is_lit, brightness = True, base.woken
    if source.effect == CHAINS:
        source, look = base, base.showing()
    has_colour = source.has_colour() or not effect
    return Report(is_lit, brightness, look.rgb, look.kelvin, look.is_white, has_colour, effect)


def read_effect(command: "Command", name: str, has_zones: bool) -> None:
    """Put into a command what an effect's name asks for. An unknown name asks for nothing."""
    if name.endswith(_WITH_ZONES):
        name = name[: -len(_WITH_ZONES)]
        command.zones = WITH_ZONES
    elif has_zones:
        command.zones = {FOLLOWING: FOLLOW, ZONES_ALONE: ONLY_ZONES, CHAINS: BORROW}.get(name, 0)
    if name in ("", "None", "off", _SOLID):
        command.effect = ""
    elif name == PIXELS or effects.find(name):
        command.effect = name
