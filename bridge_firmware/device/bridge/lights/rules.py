"""The rules between a chain and its zones. docs/lights.md has the same table, row for row.

`lights` is the chain's own light and then its zones. A zone either follows the chain, or shows its
own settings. No command that a scene sends undoes another, so their order does not matter.
"""

from .light import FOLLOW, ONLY_ZONES, WITH_ZONES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Command, Light


def leader(lights: "list[Light]") -> "Light":
    """Return the light that the chain reports: its own if that is lit, or its brightest zone."""
    lit = [light for light in lights if light.is_lit()]
    lit = lit or [light for light in lights if light.own and light.was_on] or lights
    return lit[0] if lit[0] is lights[0] else max(lit, key=lambda zone: zone.showing().brightness)


def to_zone(lights: "list[Light]", zone: "Light", command: "Command") -> None:
    if not (command.on or zone.own or lights[0].is_lit()):
        return  # it is dark already, and goes on following
    if command.on or any(light.is_lit() for light in lights):
        _forget_picture(lights)
    if command.on and command.zones == FOLLOW:
        _wake_chain(lights)
        zone.own = False
        return
    _detach(lights[0], zone)
    if not _recolours_fade_out([zone], command):
        zone.switch(bool(command.on))
    zone.apply(command)


def to_chain(lights: "list[Light]", command: "Command") -> None:
    base = lights[0]
    if not command.on:
        _turn_off(lights)
        base.apply(command)
        return
    if _recolours_fade_out(lights, command):
        for light in lights:
            light.apply(command)
        return
    if command.zones == ONLY_ZONES:
        for zone in lights[1:] if base.on else ():
            _detach(base, zone)
        base.switch(False)
        base.apply(command)
    elif command.zones == WITH_ZONES:
        _wake_chain(lights)
        base.apply(command)
    elif command.names_look():
        _unite(lights, command)
    else:
        brightness = leader(lights).showing().brightness
        if not (_bring_picture_back(lights) or (command.brightness and _is_on(lights))):
            light_the_dark(lights)
        if command.brightness:
            _dim(lights, command.brightness, brightness)
    _forget_picture(lights)


def light_the_dark(lights: "list[Light]") -> None:
    """Light every pixel. Lit zones stay as they are, and dark ones follow the chain."""
    lights[0].switch(True)
    for zone in lights[1:]:
        zone.own = zone.own and zone.on


def _is_on(lights: "list[Light]") -> bool:
    return any(light.own and light.on for light in lights)


def _recolours_fade_out(lights: "list[Light]", command: "Command") -> bool:
    """A light that still says it is on gets colours from automations, which must not revive it."""
    fading_out = not _is_on(lights) and any(light.is_lit() for light in lights)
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


def _forget_picture(lights: "list[Light]") -> None:
    for light in lights:
        if light.was_on:
            light.was_on = False


def _dim(lights: "list[Light]", brightness: int, before: int) -> None:
    """Scale every lit zone as the chain is, so that none gets brighter when it is dimmed."""
    lights[0].dim(brightness)
    for zone in lights[1:]:
        if zone.own and zone.on:
            scaled = (zone.showing().brightness * brightness + before // 2) // before
            zone.dim(min(max(scaled, 1), 255))


def _unite(lights: "list[Light]", command: "Command") -> None:
    """All zones follow the chain, but for one in a fade of something that is not named."""
    base, lead = lights[0], leader(lights)
    if lead is not base and lead.is_lit():
        base.dim(lead.showing().brightness)
    base.switch(True)
    base.apply(command)
    for zone in lights[1:]:
        if zone.own and zone.on and zone.fading & ~command.names():
            zone.apply(command)
        else:
            zone.own = False


def _wake_chain(lights: "list[Light]") -> None:
    """Turn the chain's own settings on, without lighting the zones that are dark."""
    if not lights[0].on:
        for zone in lights[1:]:
            _detach(lights[0], zone)
        lights[0].switch(True)


def _detach(base: "Light", zone: "Light") -> None:
    """Give a zone settings of its own, which start as what it shows."""
    if not zone.own:
        zone.own = True
        zone.on = base.on
        zone.progress = base.progress
        zone.look_like(base)
