"""Showing a command as a wipe: when it asks for one, by a light's style, or to turn one round.

To come on, the layers jump to the new settings behind a snapshot, and a front reveals them. To go
off, they hold their brightness until a front has taken the picture away.
"""

from ..render.layer import HOLDS
from ..render.stack import WIPING
from ..render.wipe import Wipes, front

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..render.crossfade import Span
    from ..render.layer import Layer
    from ..render.stack import Stack
    from .call import Call
    from .light import Command, Light


class Wiping:
    """It shows one command. `move_layers(duration_ms, now)` fades the layers to the settings."""

    def __init__(
        self,
        lights: "list[Light]",
        stack: "Stack",
        move_layers: "Callable[[int, int], None]",
        duration_ms: int,
        now: int,
    ) -> None:
        self.lights = lights
        self.stack = stack
        self.move_layers = move_layers
        self.duration_ms = duration_ms
        self.now = now

    def _layer(self, span: "Span") -> "Layer":
        return span.zone if span.zone and span.zone.drawn else self.stack.base

    def _is_on(self, span: "Span") -> bool:
        light = self.lights[self.stack.layers.index(span.zone or self.stack.base)]
        return light.on if light.own else self.lights[0].on

    def _look(self, span: "Span") -> "Sequence[object]":
        layer = self._layer(span)
        return layer.effect, id(layer.source), layer.level(), layer.colour(), id(span.vector)

    def _reveal(self, wipes: Wipes, along: "Layer", way: "Sequence[int]") -> None:
        stack = self.stack
        looks = [self._look(span) for span in stack.spans]
        self.move_layers(0, self.now)
        for span, look in zip(stack.spans, looks):
            is_new = look != self._look(span)
            is_inside = along in (stack.base, span.zone)
            if is_new:
                wipes.freeze(span, way[1])
            is_under_way = wipes.is_darkening(span) or (is_inside and wipes.fronts[span])
            if is_new or (is_under_way and self._is_on(span)):
                layer = along if is_inside else stack.base
                wipes.add(span, front(span, layer, way, self.duration_ms, self.now), is_new)

    def _take_away(self, wipes: Wipes, along: "Layer", way: "Sequence[int]") -> None:
        stack = self.stack
        was_live = stack.live
        self.move_layers(self.duration_ms, self.now)
        # A stream that has ended leaves only its last frame to wipe away.
        is_frozen = was_live and not stack.live
        for span in stack.spans:
            if along in (stack.base, span.zone):
                if is_frozen:
                    wipes.freeze(span, way[1])
                self._layer(span).vector[HOLDS] = True
                wipes.add(span, front(span, along, way, self.duration_ms, self.now), is_frozen)

    def _is_called_for(self, light: "Light", along: "Layer", on: bool, was_off: bool) -> bool:
        wipes = self.stack.wipes
        for span in self.stack.spans:
            if not on:
                is_inside = along in (self.stack.base, span.zone)
                if light.style or (is_inside and wipes and wipes.fronts[span]):
                    return True
            elif self._is_on(span) and (
                (wipes and wipes.is_darkening(span))
                or (light.style and (was_off or not self._layer(span).target_level()))
            ):
                return True
        return False

    def show(self, light: "Light", command: "Command", call: "Call | None") -> bool:
        """Show a command as a wipe if it should be one, and return whether it was.

        The rules have already been applied. `call` is given if it has reached both the chain and a
        zone. The chain's command and style then decide.
        """
        stack, base, was_off = self.stack, self.lights[0], False
        if call:
            light, command, said = base, call.commands[base], call.reports[0]
            was_off = not (said and said.on)
        on, along = bool(command.on), stack.layers[self.lights.index(light)]
        if not (on or light.own or light is base):
            return False
        if not (command.wipe or self._is_called_for(light, along, on, was_off)):
            return False
        wipes = stack.wipes = stack.wipes or Wipes(stack.frame, stack.before, stack.spans)
        way = (int(on),) + (command.wipe or (light.style, 0))
        (self._reveal if on else self._take_away)(wipes, along, way)
        stack.cross_fading |= WIPING
        return True
