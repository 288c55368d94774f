"""A chain: its lights composed into one frame, and that frame's way through the limit."""

import sys
from time import ticks_add, ticks_diff

import micropython
from micropython import const

from .. import effects
from ..board import memory
from ..effects import palettes
from ..render.layer import FRAME_MS, FULL, REFRESH_MS, Layer
from ..render.limit import Limiter, encode
from ..render.paint import blend, fill, snapshot
from . import colour
from .light import PIXELS, Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ..effects import Effect
    from ..output.base import Output
    from ..render.layer import Colour
    from ..render.supply import Supply
    from .meter import Meter

_BLINK_MS = const(250)  # two flashes a second: safely below the three that can trigger a seizure


class Span:
    """A zone, or the pixels between zones, and the cross-fade that runs there."""

    started = duration_ms = 0

    def __init__(self, first: int, end: int, zone: "Light | None") -> None:
        self.first = first
        self.end = end
        self.zone = zone


class Chain:
    output: "Output"
    heap_bytes: int
    meter: "Meter"
    canvas = bytearray()  # a frame for set_pixels, from when it is first used
    failed = ""  # the name of an effect that raised, until it has been reported

    def __init__(self, profile: "dict[str, Any]", checksum: int, now: int) -> None:
        self.checksum = checksum
        self.pin = profile["pin"]
        self.pins = [self.pin] + (profile["clock_pins"] if "bit_ns" in profile else [])
        self.pixels = pixels = profile["pixels"]
        self.frame = memory.buffer(6 * pixels)
        self.before = memory.buffer(3 * pixels)  # what cross-fades start from
        self.wire = memory.buffer(3 * pixels * profile["bits"] // 8)
        self.transition_ms = profile["transition_ms"]
        self.power_on = profile["power_on"]
        self.ddp_offset = profile["ddp_offset"]
        self.universe = profile["universe"]
        self.limiter = Limiter(profile, self.frame, self.wire)
        self.calibration = colour.Calibration(profile)

        whites = self.calibration.whites
        self.base = Light(profile["id"], profile["name"], Layer(0, 3 * pixels, whites))
        self.zones: list[Light] = []
        self.spans: list[Span] = []
        end = 0
        for zone_id, name, first, count in sorted(profile["zones"], key=lambda zone: zone[2]):
            if 3 * first > end:
                self.spans.append(Span(end, 3 * first, None))
            end = 3 * (first + count)
            self.zones.append(Light(zone_id, name, Layer(3 * first, end, whites)))
            self.spans.append(Span(3 * first, end, self.zones[-1]))
        if end < 3 * pixels:
            self.spans.append(Span(end, 3 * pixels, None))
        self.lights = [self.base] + self.zones

        self.supply: Supply | None = None
        self.live = False  # a stream is writing the frame
        self.busy = False  # a cross-fade or an overlay may be running
        self.due = self.rendered = now
        # What render() needs, in one tuple: on a short chain, looking names up is much of a frame.
        limit = (encode, self.limiter.vector, self.limiter.headroom_ua, ticks_add)
        self.steps = (self.base.layer.draw, self.zones, self.frame, self.wire) + limit

    def make_canvas(self, had_one: bool = False) -> bool:
        """Return whether there is a canvas now, or else too little memory for one."""
        try:
            if not self.canvas and (had_one or memory.spare_bytes() >= len(self.frame)):
                self.canvas = memory.buffer(len(self.frame))
        except MemoryError:
            pass
        return bool(self.canvas)

    def is_on(self) -> bool:
        for zone in self.zones:
            if zone.own and zone.on:
                return True
        return self.base.on

    def is_dark(self) -> bool:
        """Return whether it shows nothing, and is not about to."""
        return not (self.is_on() or self.busy or self.limiter.drawn_ua() or self.output.pattern_ua)

    def dropped(self, now: int) -> None:
        self.due = ticks_add(now, FRAME_MS)
        if self.supply:
            self.supply.take_back(self)

    def touch(self, now: int) -> None:
        """Ask for a frame: at once, unless one has only just been made."""
        soon = now if ticks_diff(now, self.rendered) >= 8 else ticks_add(self.rendered, 8)
        if ticks_diff(soon, self.due) < 0:
            self.due = soon

    def look(self, light: Light) -> "tuple[int, Colour]":
        """Return the lightness and colour that a light has when it is on."""
        if light.is_white:
            return colour.lightness(light.brightness), colour.white(light.kelvin)
        hue, depth = self.calibration.colour(light.rgb)
        return colour.lightness(light.brightness, depth), hue

    def cross_fade(self, spans: "list[Span]", duration_ms: int, now: int) -> None:
        """Let whatever is drawn there next emerge from what is showing."""
        for span in spans:
            snapshot(self.frame, span.first, self.before, span.end)
            span.started = now
            span.duration_ms = duration_ms
        self.busy = True
        self.touch(now)

    def _source(self, light: Light, effect: "Effect | None") -> "array[int] | bytearray | None":
        if effect:
            return palettes.build(light.palette, effect, self.calibration)
        if light.effect == PIXELS and not self.make_canvas():
            light.effect = ""
        return self.canvas if light.effect else None

    def show(self, light: Light, duration_ms: int, now: int, cut: bool = False) -> None:
        """Move a light's layer to its settings. `cut` says that a plain fade would jump."""
        layer = light.layer
        level, hue = self.look(light)
        layer.tune(light.speed, light.intensity)
        if light.on:
            effect = effects.find(light.effect)
            source = self._source(light, effect)
            if source:
                level = colour.lightness(light.brightness)
            if effect is not layer.effect or not layer.lit():
                layer.rewind(now)
            if effect is not layer.effect or source != layer.source:
                cut = cut or layer.lit()
            layer.choose(effect, source)
        spans = [s for s in self.spans if light is (s.zone if s.zone and s.zone.own else self.base)]
        if cut or any(span.duration_ms for span in spans):
            self.cross_fade(spans, duration_ms, now)
            duration_ms = 0
        layer.fade_to(level if light.on else 0, hue, duration_ms, now)
        self.touch(now)

    def retune(self, light: Light, now: int) -> None:
        """Take a light's new speed, intensity or palette. Only a new palette starts a fade."""
        layer = light.layer
        layer.tune(light.speed, light.intensity)
        if light.on and layer.effect and self._source(light, layer.effect) != layer.source:
            self.show(light, self.transition_ms, now)
        self.touch(now)

    def cover(self, light: Light, overlay: "tuple[int, ...] | None", now: int) -> None:
        light.overlay = overlay
        self.busy = True
        self.touch(now)

    def _draw_passing(self, now: int) -> bool:
        """Draw cross-fades and overlays, and return whether there are any."""
        frame = self.frame
        busy = False
        for span in self.spans:
            if span.duration_ms:
                left_ms = span.duration_ms - ticks_diff(now, span.started)
                if not 0 < left_ms <= span.duration_ms:
                    span.duration_ms = 0
                elif not self.live:
                    coarse = 8 if span.duration_ms >= FULL else 0  # keeps to small integers
                    weight = (left_ms >> coarse << 15) // (span.duration_ms >> coarse)
                    blend(frame, span.first, self.before, span.end, weight)
                busy = True
        for light in self.lights:
            if light.overlay:
                started, duration_ms, blinks, first, end, step, red, green, blue = light.overlay
                elapsed = ticks_diff(now, started)
                if elapsed >= duration_ms:
                    light.overlay = None
                    continue
                fill(frame, light.layer.first, light.layer.end, 3, 0, 0, 0)
                if not (blinks and elapsed // _BLINK_MS & 1):
                    fill(frame, first, end, step, red, green, blue)
                busy = True
        return busy

    def _draw_rest(self, wait: int, now: int) -> int:
        """Draw what lies over the chain's own layer."""
        if not self.live:
            for zone in self.zones:
                if zone.own:
                    wait = min(wait, self._draw(zone, now))
        if self.busy:
            self.busy = self._draw_passing(now)
            return FRAME_MS
        return wait

    def _draw(self, light: Light, now: int) -> int:
        try:
            return light.layer.draw(self.frame, now)
        except Exception as error:
            sys.print_exception(error)
            self.failed = light.effect
            light.effect = ""
            light.layer.choose(None, None)
            self.show(light, 0, now)
            return light.layer.draw(self.frame, now)

    @micropython.native
    def render(self, now: int) -> bytearray:
        """Make the next frame, and return the wire. This allocates nothing."""
        draw, zones, frame, wire, encode, limits, headroom_ua, ticks_add = self.steps
        try:
            wait = REFRESH_MS if self.live else draw(frame, now)
        except Exception:
            wait = self._draw(self.base, now)  # the careful way, which costs one more call
        if zones or self.busy:
            wait = self._draw_rest(wait, now)
        self.rendered = now
        if not self.supply:
            encode(frame, wire, 0, limits, headroom_ua)
        elif self.supply.encode(self, now):
            wait = FRAME_MS
        self.due = ticks_add(now, wait)
        return wire
