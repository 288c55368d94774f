"""How commands and states work between a chain and its zones.

A zone either follows the chain or shows its own settings. Both facts travel in the effect's name,
because that is all that a scene keeps: a following zone reports "Follow chain", and a chain reports
"Zones" or "<effect> + Zones" while any zone has its own. The reported states then decide every
pixel, and no command that a scene sends undoes another, so their order does not matter.
"""

from .. import effects
from ..render.layer import Layer
from ..render.paint import fill
from .light import PIXELS, Command, Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chain import Chain

FOLLOW = "Follow chain"
ZONES = "Zones"
_WITH_ZONES = " + Zones"
_SOLID = "Solid"


def effect_names(chain: "Chain", light: Light) -> "list[str]":
    names = [effect[0] for effect in effects.ALL] + [PIXELS]
    if chain.zones:
        names.append(ZONES if light is chain.base else FOLLOW)
    return names


def report(chain: "Chain", light: Light) -> "tuple[bool, Light, str]":
    """Return whether a light is on, whose brightness and colour it shows, and its effect."""
    base = chain.base
    if light is not base:
        return (light.on, light, light.effect) if light.own else (base.on, base, FOLLOW)
    if not (chain.is_on() and any(zone.own for zone in chain.zones)):
        return base.on, base, base.effect
    return True, base, (base.effect or _SOLID) + _WITH_ZONES if base.on else ZONES


def command(chain: "Chain", light: Light, change: Command, now: int) -> None:
    if change.flash_ms:
        _flash(chain, light, change, now)
        return
    duration_ms = chain.transition_ms if change.transition_ms is None else change.transition_ms
    chain.meter.settle_ms = duration_ms + 400
    if change.brightness == 0:
        change.on = False
    elif change.on is None:
        change.on = report(chain, light)[0]
    effect = change.effect or ""
    change.effect = _known(change.effect)
    for covered in chain.lights if light is chain.base else (light,):
        if covered.overlay:
            chain.cover(covered, None, now)

    if light is chain.base:
        _command_chain(chain, change, effect, duration_ms, now)
    elif change.on and effect == FOLLOW:
        _wake_base(chain, now)
        chain.show(chain.base, duration_ms, now)
        _follow(chain, light, duration_ms, now)
    else:
        cut = _detach(chain, light)
        light.apply(change)
        chain.show(light, duration_ms, now, cut)

    base = chain.base
    if base.on and all(span.zone and span.zone.own for span in chain.spans):
        base.on = False  # no pixel shows it
        chain.show(base, 0, now)
    if chain.live and not chain.is_on():
        end_stream(chain, duration_ms, now)


def prepare_canvas(chain: "Chain", light: Light, clear: bool) -> None:
    """Start a light's canvas from its plain colour, if that is showing, or else from black."""
    on, look, _ = report(chain, light)
    if on and look.effect == PIXELS and not clear:
        return
    colour: tuple[int, ...] = (0, 0, 0)
    if on and look.on and not (look.effect or clear):
        colour = _light_of(chain, look, Command())
    fill(chain.canvas, light.layer.first, light.layer.end, 3, *colour)


def end_stream(chain: "Chain", duration_ms: int, now: int) -> None:
    chain.live = False
    for light in chain.lights:
        if light is chain.base or light.own:
            chain.show(light, duration_ms, now, True)


def _known(effect: "str | None") -> "str | None":
    """Return the effect that a name asks a light to draw, or None if it names none."""
    if effect and effect.endswith(_WITH_ZONES):
        effect = effect[: -len(_WITH_ZONES)]
    if effect in ("", "None", "off", _SOLID):
        return ""
    return effect if effect == PIXELS or effects.find(effect) else None


def _command_chain(
    chain: "Chain", change: Command, effect: str, duration_ms: int, now: int
) -> None:
    base = chain.base
    following = []
    if change.on and chain.zones and effect == ZONES:
        for zone in chain.zones:
            if base.on and not zone.own:
                chain.show(zone, duration_ms, now, _detach(chain, zone))
        change.on = False
    elif change.on and effect.endswith(_WITH_ZONES):
        _wake_base(chain, now)
    elif (
        change.on
        and change.brightness
        and not (change.rgb or change.kelvin or change.effect is not None)
        and chain.is_on()
    ):
        # The chain's slider dims what is showing and keeps the zones' colours.
        change.on = base.on
        for zone in chain.zones:
            if zone.own and zone.on:
                zone.brightness = change.brightness
                chain.show(zone, duration_ms, now)
    else:
        following = chain.zones
    base.apply(change)
    chain.show(base, duration_ms, now)
    for zone in following:
        _follow(chain, zone, duration_ms, now)


def _wake_base(chain: "Chain", now: int) -> None:
    """Turn the chain's own settings on without lighting the zones that are off."""
    if not chain.base.on:
        for zone in chain.zones:
            if not zone.own:
                _detach(chain, zone)
                chain.show(zone, 0, now)
        chain.base.on = True


def _follow(chain: "Chain", zone: Light, duration_ms: int, now: int) -> None:
    if zone.own:
        zone.own = False
        chain.cross_fade([span for span in chain.spans if span.zone is zone], duration_ms, now)


def _detach(chain: "Chain", zone: Light) -> bool:
    """Give a zone its own settings. Returns whether its layer now draws something different."""
    if zone.own:
        return False
    base = chain.base
    if base.on:
        zone.look_like(base)
    zone.on = base.on
    zone.own = True
    zone.layer.take_over(base.layer)
    return bool(base.layer.effect) and base.layer.lit()


def _flash(chain: "Chain", light: Light, change: Command, now: int) -> None:
    """Blink in the command's colour. No setting changes, so there is nothing to restore."""
    colour = _light_of(chain, report(chain, light)[1], change)
    pixels = (light.layer.first, light.layer.end, 3)
    chain.cover(light, (now, change.flash_ms, True) + pixels + colour, now)


def _light_of(chain: "Chain", look: Light, change: Command) -> "tuple[int, ...]":
    """Return the light of a pixel in a light's colour at full brightness, after a command."""
    lamp = Light(0, "", Layer(0, 3, look.layer.whites))
    lamp.look_like(look)
    lamp.brightness = 255
    lamp.apply(change)
    level, hue = chain.look(lamp)
    lamp.layer.fade_to(level, hue, 0, 0)
    return lamp.layer.colour()
