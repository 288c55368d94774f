"""Showing a command as a wipe: when it asks for one, by a light's style, or to turn one round.

To come on, the layers jump to the new settings behind a snapshot, and a front reveals them. To go
off, they hold their brightness until a front has taken the picture away.
"""

from ..render.layer import HOLDS
from ..render.stack import WIPING
from ..render.wipe import Wipes, front

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..render.crossfade import Span
    from ..render.layer import Layer
    from .call import Call
    from .chain import Chain
    from .light import Command, Light


def _layer(chain: "Chain", span: "Span") -> "Layer":
    return span.zone if span.zone and span.zone.drawn else chain.stack.base


def _is_on(chain: "Chain", span: "Span") -> bool:
    light = chain.lights[chain.stack.layers.index(span.zone)] if span.zone else chain.base
    return light.on if light.own else chain.base.on


def _look(chain: "Chain", span: "Span") -> "Sequence[object]":
    layer = _layer(chain, span)
    return layer.effect, id(layer.source), layer.level(), layer.colour(), id(span.vector)


def _reveal(
    chain: "Chain", wipes: Wipes, along: "Layer", way: "Sequence[int]", duration_ms: int, now: int
) -> None:
    stack = chain.stack
    looks = [_look(chain, span) for span in stack.spans]
    chain.show(0, now)
    for span, look in zip(stack.spans, looks):
        is_new = look != _look(chain, span)
        is_inside = along in (stack.base, span.zone)
        if is_new:
            wipes.freeze(stack, span, way[1])
        if is_new or (wipes.is_darkening(span) and _is_on(chain, span)):
            layer = along if is_inside else stack.base
            wipes.add(span, front(span, layer, way, duration_ms, now), is_new)
        elif is_inside and wipes.fronts[span] and _is_on(chain, span):
            wipes.add(span, front(span, along, way, duration_ms, now), False)


def _take_away(
    chain: "Chain", wipes: Wipes, along: "Layer", way: "Sequence[int]", duration_ms: int, now: int
) -> None:
    stack = chain.stack
    was_live = stack.live
    chain.show(duration_ms, now)
    is_frozen = was_live and not stack.live  # a stream's last frame is all that there is of it
    for span in stack.spans:
        if along in (stack.base, span.zone):
            if is_frozen:
                wipes.freeze(stack, span, way[1])
            _layer(chain, span).vector[HOLDS] = True
            wipes.add(span, front(span, along, way, duration_ms, now), is_frozen)


def _wants_wipe(chain: "Chain", light: "Light", on: bool, was_off: bool) -> bool:
    stack, wipes = chain.stack, chain.stack.wipes
    for span in stack.spans:
        if not on:
            is_inside = light is chain.base or span.zone is chain.layer(light)
            if light.style or (is_inside and wipes and wipes.fronts[span]):
                return True
        elif _is_on(chain, span) and (
            (wipes and wipes.is_darkening(span))
            or (light.style and (was_off or not _layer(chain, span).target_level()))
        ):
            return True
    return False


def show(
    chain: "Chain", light: "Light", command: "Command", call: "Call | None", fade_ms: int, now: int
) -> bool:
    """Show a command that the rules have had, unless it is a plain fade. Returns whether it did.

    `call` is one that has reached the chain and a zone, and so goes by the chain's style.
    """
    was_off = False
    if call:
        light, command, said = chain.base, call.commands[chain.base], call.reports[0]
        was_off = not (said and said.on)
    on = bool(command.on)
    if not (on or light.own or light is chain.base):
        return False
    if not (command.wipe or _wants_wipe(chain, light, on, was_off)):
        return False
    stack = chain.stack
    wipes = stack.wipes = stack.wipes or Wipes(stack)
    way = (int(on),) + (command.wipe or (light.style, 0))
    (_reveal if on else _take_away)(chain, wipes, chain.layer(light), way, fade_ms, now)
    stack.cross_fading |= WIPING
    chain.meter.settle_ms = fade_ms + 400
    return True
