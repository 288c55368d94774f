"""The rules between a chain and its zones. The numbers are the rows of docs/lights.md's table.

`lights` is the chain's own light and then its zones. A zone either follows the chain, or shows its
own settings. No command that a scene sends undoes another, so their order does not matter.
"""

from .. import effects
from .light import BORROW, CHAINS, FOLLOW, ONLY_ZONES, WITH_ZONES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Command, Light


def leader(lights: "list[Light]") -> "Light":
    """Return the light that the chain reports: its own if that is lit, or its brightest zone."""
    lit = [light for light in lights if light.is_lit()]
    lit = lit or [light for light in lights if light.own and light.was_on] or lights
    return lit[0] if lit[0] is lights[0] else max(lit, key=lambda zone: zone.showing().brightness)


def to_chain(lights: "list[Light]", command: "Command") -> None:
    base = lights[0]
    if not command.on:  # 1. Off
        _turn_off(lights)
        base.apply(command)
        return
    if _recolours_fade_out(lights, command):  # 2. A colour or an effect, during a long fade-out
        for light in lights:
            light.apply(command)
        return
    if command.zones == ONLY_ZONES:  # 3. The effect `Zones`
        _switch_chain_alone(lights, False)
        base.apply(command)
    elif command.zones == WITH_ZONES:  # 4. An effect that ends in `+ Zones`
        _switch_chain_alone(lights, True)
        base.apply(command)
    elif command.names_look():  # 5. Any other colour or effect
        _unite(lights, command)
    elif command.brightness:  # 6. Only a brightness
        before = leader(lights).showing().brightness
        if not (_bring_picture_back(lights) or _is_on(lights)):
            light_the_dark(lights)
        _dim(lights, command.brightness, before)
    elif not _bring_picture_back(lights):  # 7. A bare on
        light_the_dark(lights)
    _settle(lights)


def to_zone(lights: "list[Light]", zone: "Light", command: "Command") -> None:
    if not (command.on or zone.own or lights[0].is_lit()):  # 8. Off, while it follows a dark chain
        return
    if command.on and command.zones == FOLLOW:  # 9. The effect `Follow chain`
        _switch_chain_alone(lights, True)
        _follow(zone)
    elif command.on and command.zones == BORROW:  # 10. The effect `Chain's effect`
        _switch_chain_alone(lights, True)
        _detach(lights[0], zone)
        zone.switch(True)
        zone.apply(command)
        zone.effect = CHAINS
    else:  # 11. Anything else
        _detach(lights[0], zone)
        if zone.effect == CHAINS and command.names_look():
            zone.effect = lights[0].effect
        if not _recolours_fade_out([zone], command):
            zone.switch(bool(command.on))
        zone.apply(command)
    if _is_on(lights):
        _settle(lights)


def light_the_dark(lights: "list[Light]") -> None:
    """Light every pixel. Lit zones stay as they are, and dark ones follow the chain."""
    lights[0].switch(True)
    for zone in lights[1:]:
        if not zone.on:
            _follow(zone)


def _is_on(lights: "list[Light]") -> bool:
    return any(light.own and light.on for light in lights)


def _recolours_fade_out(lights: "list[Light]", command: "Command") -> bool:
    """Return whether a command only gives a colour or an effect to a light that is fading out.

    Such a light still says that it is on, so automations send it colours. Those must not revive it.
    """
    lead = leader(lights)
    fading_out = lead.is_lit() and not (lead.on if lead is lights[0] else _is_on(lights))
    return bool(fading_out and command.on and command.names_look() and not command.brightness)


def _turn_off(lights: "list[Light]") -> None:
    was_on = _is_on(lights)
    for light in lights:
        if was_on:
            light.was_on = light.own and light.on
        light.switch(False)


def _bring_picture_back(lights: "list[Light]") -> bool:
    """Light what was lit when the chain was turned off. Returns whether there was anything."""
    if _is_on(lights):
        return False
    for light in lights:
        if light.was_on or light.is_lit():
            light.switch(True)
    return _is_on(lights)


def _settle(lights: "list[Light]") -> None:
    """Forget what was lit before the chain was last turned off.

    If the chain's own settings are off, the zones that showed its effect take that as their own.
    """
    for light in lights:
        if light.effect == CHAINS and not lights[0].on:
            light.effect = lights[0].effect
        if light.was_on:
            light.was_on = False


def _dim(lights: "list[Light]", brightness: int, before: int) -> None:
    """Scale every lit zone as the chain is, so that none gets brighter when it is dimmed."""
    leader(lights).switch(True)  # It may be fading out.
    lights[0].dim(brightness)
    for zone in lights[1:]:
        if zone.own and zone.on:
            scaled = (zone.showing().brightness * brightness + before // 2) // before
            zone.dim(min(max(scaled, 1), 255))


def _unite(lights: "list[Light]", command: "Command") -> None:
    """Make the zones follow the chain, except those in a slow fade that the command spares."""
    base, lead = lights[0], leader(lights)
    was_lit = lead.is_lit()
    if was_lit and lead is not base:
        base.dim(lead.showing().brightness)
    base.switch(True)
    base.apply(command)
    for zone in lights[1:]:
        if was_lit and zone.own and zone.fading & ~command.names():
            zone.apply(command)
        else:
            _follow(zone)


def _switch_chain_alone(lights: "list[Light]", on: bool) -> None:
    """Turn the chain's own settings on or off, and leave the zones as lit or dark as they are."""
    if lights[0].on != on:
        for zone in lights[1:]:
            _detach(lights[0], zone)
        lights[0].switch(on)


def _follow(zone: "Light") -> None:
    if zone.own:
        zone.own = False
        zone.fading = 0


def _detach(base: "Light", zone: "Light") -> None:
    """Give a zone settings of its own, which start as what it shows."""
    if not zone.own:
        zone.own = True
        zone.on = base.on
        zone.progress = zone.progress or base.progress
        zone.look_like(base)
        if effects.find(base.effect):
            zone.effect = CHAINS
