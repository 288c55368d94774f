"""A chain's lights: commands go through the rules, and what they changed goes to the layers.

To change a chain, give it a `command`, or set its lights' attributes and then call `show`. Either
does all the rest: the change is shown, saved and sent to the clients.
"""

from time import ticks_diff, ticks_ms

from micropython import const

from .. import effects
from ..refusal import Refusal
from ..render import colour
from ..render.layer import Layer
from ..small import features
from . import rules
from .call import Call
from .light import BRIGHTNESS, CHAINS, COLOUR, EFFECT, PIXELS, Light
from .report import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from ..output.base import Output
    from ..render.meter import Meter
    from ..render.stack import Stack
    from .light import Command
    from .report import Report

# These bits say how a command relates to the others on its chain. With none, it stands alone.
SAME_CALL = const(1)  # It belongs to the same call as the command before it.
STEP_DOWN = const(2)  # It is meant to dim, whatever its sender believed was showing.
HAS_SEQUEL = const(4)  # Another light gets it next, and both are shown together.
MAY_START_CALL = const(8)  # The next command may turn out to belong to the same call.

# A zone's fade that is longer than this is deliberate, and outlives a command to its chain.
_LASTING_MS = const(1000)
_LONG_MS = const(60_000)  # A fade that is longer than this reports its progress.
_PROGRESS_MS = const(6000)
_UNSEEN_MS = const(100)  # What a call did this recently can be undone without a cross-fade.
_CALL_MS = const(5000)
_SETTLING_MS = const(400)
_NOTHING: "dict[str, Any]" = {}


def _longer_than(least_ms: int, level_ms: int, colour_ms: int) -> int:
    """Return the bits of those fades that take longer than `least_ms`."""
    return (BRIGHTNESS if level_ms > least_ms else 0) | (COLOUR if colour_ms > least_ms else 0)


class Chain:
    output: "Output"
    meter: "Meter"
    heap_bytes: int
    stream_bytes: int
    on_change: "Callable[[Chain], None] | None" = None  # The layout sets this once it is built.
    _call: "Call | None" = None
    is_on_trial = False  # The running trial has changed its profile, so nothing of it is saved.
    was_changed = False  # Its settings have changed since they were read from the journal.
    is_midway = False  # The last command is not shown yet, because another is to be shown with it.
    reason = 0  # This says why a stream's packets are not shown. See `streams/reasons.py`.
    long_fades = 0
    progress_at = 0
    progress_of: "Any" = None  # Holding this function keeps its code loaded during long fades.

    def __init__(self, profile: "dict[str, Any]", checksum: int, stack: "Stack") -> None:
        self.checksum = checksum
        self.stack = stack
        self.pins = [profile["pin"]] + (profile["clock_pins"] if "bit_ns" in profile else [])
        self.background: Any = None if "bit_ns" in profile else profile.get("background")
        self.power: Any = profile.get("power")
        self.transition_ms = profile["transition_ms"]
        self.power_on = profile["power_on"]
        self.ddp_offset = profile["ddp_offset"]
        self.universe = profile["universe"]
        self.stream = stream = profile.get("stream", _NOTHING)
        self.takes_streams = (
            self.ddp_offset >= 0 or self.universe > 0 or "artnet" in stream or "wled" in stream
        )
        self.base = Light(profile["id"], profile["name"], stack.pixels)
        zones = [Light(zone_id, name, count) for zone_id, name, _, count in profile["zones"]]
        self.lights = [self.base] + zones
        self.has_gaps = sum(zone.pixels for zone in zones) < stack.pixels
        self.reports: list[Report | None] = [None] * len(self.lights)

    def layer(self, light: Light) -> Layer:
        return self.stack.layers[self.lights.index(light)]

    def is_on(self) -> bool:
        for light in self.lights:
            if light.is_lit():
                return True
        return self.base.woken > 0

    def is_dark(self) -> bool:
        """Return whether it shows nothing, and is not about to."""
        stack = self.stack
        is_busy = stack.cross_fading or stack.overlay or self.output.pattern_ua
        return not (self.is_on() or is_busy or stack.limiter.drawn_ua())

    def _has_canvas(self) -> bool:
        """Return whether there is a canvas, after making one if the board can."""
        try:
            self.stack.make_canvas()
        except (Refusal, MemoryError):
            return False
        return True

    def command(self, light: Light, command: "Command", relation: int, now: int) -> None:
        """Change a light by the rules between a chain and its zones."""
        self._carry_out(light, command, relation, now)
        if self.on_change and not relation & HAS_SEQUEL:
            self.on_change(self)

    def show(self, duration_ms: int, now: int) -> None:
        """Fade to settings that were changed without a command."""
        self.end_call()
        self._move_layers(duration_ms, now)
        if self.on_change:
            self.on_change(self)

    def end_markers(self, light: Light, now: int) -> None:
        """End a zone's flash, or all the flashes and probes of the whole chain."""
        place = self.lights.index(light)
        self.stack.take_off(lambda item: item.height and place in (0, item.height - 1), now)

    def end_call(self) -> None:
        """Let no further command join the last call, whose undoing would undo later changes too."""
        self._call = None

    def _carry_out(self, light: Light, command: "Command", relation: int, now: int) -> None:
        has_sequel = relation & HAS_SEQUEL
        was_midway, self.is_midway = self.is_midway, False
        if not was_midway:
            self.read_fades(now)
        if command.flash_ms:
            from .flash import flash

            look = light if light.own else self.base
            flash(self.stack, self.lights.index(light), look, command, now)
            return
        if command.brightness == 0:
            command.on = False
        elif command.on is None:
            command.on = report(self.lights, light).on
        duration_ms = self.transition_ms if command.transition_ms is None else command.transition_ms
        if self.base.woken:
            # Dimming is meant for the stream. Any other change takes the light over from it.
            says_on = report(self.lights, light).on
            if says_on or command.on:
                dims = says_on and command.on and self.stack.dimmed and not command.names_look()
                self.base.woken = (dims and command.brightness) or 0
            if self.base.woken:
                self._move_layers(duration_ms, now)
                return
        if self.stack.overlay:
            self.end_markers(light, now)

        call = self._call if relation & SAME_CALL else None
        if relation & MAY_START_CALL and len(self.lights) > 1:
            call = call or Call(self.lights, self.reports, now)
        self._call = call
        if call:
            call.commands[light] = command
        is_whole = call and call.is_whole()
        if call and is_whole and not call.is_undone:
            self._undo(call, now)
        said = (call or self).reports[self.lights.index(light)]
        is_dimming = is_step_down = bool(relation & STEP_DOWN)
        if said and said.on and command.brightness and not command.names_look():
            is_dimming = is_step_down or command.brightness < said.brightness
            # A long fade may have gone below the brightness that the light last reported.
            if is_dimming:
                command.brightness = min(command.brightness, report(self.lights, light).brightness)
        if call and is_whole:
            if not has_sequel:
                call.redo(is_step_down)
        elif light is self.base:
            rules.to_chain(self.lights, command)
        else:
            rules.to_zone(self.lights, light, command)
        may_wipe = command.wipe or light.style or self.base.style or self.stack.wipes
        if has_sequel and (is_whole or not may_wipe):
            self.is_midway = True
            return
        if may_wipe and features.has("wipes"):
            try:
                from .wipe_loader import load_wiping

                make = load_wiping()
                now = ticks_ms()  # The import may have taken a while.
                wiping = make(self.lights, self.stack, self._move_layers, duration_ms, now)
                if wiping.show(light, command, call if is_whole else None):
                    self.meter.settle_ms = duration_ms + _SETTLING_MS
                    return
            except MemoryError:
                pass  # The command is shown as a fade instead, which needs no memory.
        self._move_layers(duration_ms, now, is_dimming and command.transition_ms is None)

    def _undo(self, call: Call, now: int) -> None:
        call.undo()
        if ticks_diff(now, call.started) < _UNSEEN_MS:
            for zone in self.lights[1:]:
                if not (zone.own or zone.fading):
                    self.layer(zone).drawn = False

    def _move_layers(self, duration_ms: int, now: int, is_dimming: bool = False) -> None:
        """Fade the layers to the settings. A fade that was neither named nor changed runs on."""
        stack, base = self.stack, self.base
        following = [self.layer(zone) for zone in self.lights[1:] if not zone.own]
        # The chain's layer comes into view, and starts from what the zones show.
        if following and not (base.own or self.has_gaps):
            stack.base.take_over(max(following, key=Layer.level))
        is_lent = any(zone.effect == CHAINS and zone.is_lit() for zone in self.lights)
        base.own = self.has_gaps or is_lent or bool(following)
        for zone in self.lights[1:]:
            self._hand_over(zone, duration_ms, now)
        for light in self.lights:
            layer = self.layer(light)
            if layer.drawn:
                self._show_light(light if light.own else base, layer, duration_ms, is_dimming, now)
        for light in self.lights:
            if light.named:
                light.named = 0
        self.read_fades(now)
        if stack.dimmed:
            lead = rules.leader(self.lights)
            stack.dimmed.follow(base.woken or lead.on * lead.brightness, duration_ms, now)
        if not self.is_on():
            stack.end_stream(duration_ms, now)
        self.meter.settle_ms = duration_ms + _SETTLING_MS
        stack.touch(now)

    def _hand_over(self, zone: Light, duration_ms: int, now: int) -> None:
        """Pass a zone's pixels between its own layer and the chain's.

        A zone that slowly joins a plain colour keeps its layer until it is there, so that later
        commands still find a brightness and a colour that fade apart.
        """
        stack, base, layer = self.stack, self.base, self.layer(zone)
        if zone.own == layer.drawn:
            return
        if zone.own:
            layer.take_over(stack.base)
            if zone.effect == CHAINS:
                layer.choose(None, stack.frame)
        elif not (base.effect or layer.effect or layer.source) and (
            zone.fading or (duration_ms > _LASTING_MS and not base.fading & ~base.named)
        ):
            return
        layer.drawn = zone.own
        if not zone.own or (layer.effect and layer.level()):
            stack.cross_fade(stack.spans_of(layer), duration_ms, now)

    def _show_light(
        self, light: Light, layer: Layer, duration_ms: int, is_dimming: bool, now: int
    ) -> None:
        stack = self.stack
        layer.tune(light.speed, light.intensity)
        if light.on or light.progress:
            if light.effect == PIXELS and not self._has_canvas():
                light.effect = ""
            effect = effects.find(light.effect)
            if effect is not layer.effect or not (layer.level() or layer.target_level()):
                layer.rewind(now)
            source = {PIXELS: stack.canvas, CHAINS: stack.frame}.get(light.effect)
            if stack.choose(layer, effect, light.palette, source) and layer.level():
                stack.cross_fade(stack.spans_of(layer), duration_ms, now)
            elif light.named & EFFECT:
                stack.cross_fade([s for s in stack.spans_of(layer) if s.vector], duration_ms, now)
            wanted = light.colour(stack.calibration)
            if light.named & COLOUR or wanted != layer.target_colour():
                layer.fade_colour(wanted, duration_ms, now)
        level = colour.lightness(light.brightness) if light.on else 0
        if light.named & BRIGHTNESS or level != layer.target_level():
            if is_dimming and layer.level() < min(level, layer.target_level()):
                # A shorter fade would make a light that is still rising leap up.
                duration_ms = max(duration_ms, layer.level_left_ms(now))
            layer.fade_level(level, duration_ms, now)
            if not level:
                spans = [span for span in stack.spans_of(layer) if span.is_undimmable()]
                stack.cross_fade(spans, duration_ms, now)

    def read_fades(self, now: int) -> None:
        """Tell the lights what is fading, and how far their long fades have come."""
        self.long_fades = self._count_long_fades(now)
        self.progress_at = now
        if not self.long_fades:
            self.progress_of = None
        for light in self.lights:
            layer, source = self.layer(light), light if light.own else self.base
            level_ms, colour_ms = layer.fades_ms(now)
            if not (layer.drawn and (source.on or layer.level())):
                level_ms = colour_ms = -1
            if light is not source and max(level_ms, colour_ms) < 0:
                layer.drawn = False  # The zone has finished joining its chain.
            fading = _longer_than(_LASTING_MS, level_ms, colour_ms)
            progress = None
            if level_ms > _LONG_MS or (source.on and colour_ms > _LONG_MS):
                if not self.progress_of:
                    from .progress import progress_of

                    self.progress_of = progress_of
                long = _longer_than(_LONG_MS, level_ms, colour_ms)
                progress = self.progress_of(source, layer, long, self.stack.calibration.gains)
            if (fading, progress) != (light.fading, light.progress):
                light.fading, light.progress = fading, progress

    def _count_long_fades(self, now: int) -> int:
        fades = [ms for layer in self.stack.layers if layer.drawn for ms in layer.fades_ms(now)]
        return sum(ms > _LONG_MS for ms in fades)

    def keep_up(self, now: int) -> bool:
        """Follow the long fades, and return whether a light's state may have changed.

        The loop calls it several times a second.
        """
        if self._call and ticks_diff(now, self._call.started) > _CALL_MS:
            self.end_call()
        if not self.long_fades:
            return False
        is_due = ticks_diff(now, self.progress_at) >= _PROGRESS_MS
        if not is_due and self._count_long_fades(now) == self.long_fades:
            return False
        self.read_fades(now)
        if not self.is_on():
            self.stack.end_stream(self.transition_ms, now)
        return True

    def take_failure(self, now: int) -> str:
        """Return the name of an effect that raised, if one did, and leave its light without it."""
        layer, self.stack.failed = self.stack.failed, None
        if not layer:
            return ""
        light = self.lights[self.stack.layers.index(layer)]
        name, light.effect = light.effect, ""
        self.show(0, now)
        return name

    def news(self) -> "Iterator[Light]":
        """Yield the lights whose reported states have changed since the last call."""
        for i, light in enumerate(self.lights):
            said, self.reports[i] = self.reports[i], report(self.lights, light)
            if said != self.reports[i]:
                yield light
