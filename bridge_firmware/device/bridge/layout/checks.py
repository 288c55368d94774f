"""Everything that a layout must satisfy. The bridge trusts no sender with its pins."""

from micropython import const

from ..board import chip
from ..checked import integer, integers, one_of, parse, text
from ..refusal import Refusal
from . import MAX_CHAINS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

_MAX_ZONES = const(16)
_MAX_PIXELS = const(2048)
_MAX_MA = const(100_000)


def _section(profile: "dict[str, Any]", name: str) -> "Any":
    if not isinstance(profile[name], dict):
        raise Refusal("invalid", name)
    return profile[name]


def _check_waveform(profile: "dict[str, Any]") -> "list[int]":
    """Check a chain's timing, and return the pins that it takes."""
    pins = [integer(profile, "pin", 0, 255)]
    if "bit_ns" in profile:
        integer(profile, "bit_ns", 625, 2500)
        integer(profile, "reset_us", 100, 950)
        return pins + integers(profile, "clock_pins", 2, 0, 255)
    integer(profile, "reset_us", 50, 2000)
    pulses = integers(profile, "pulses_ns", 4, 100, 2500)
    if pulses[2] <= pulses[0] or any(pulse % chip.CLOCK_STEP_NS for pulse in pulses):
        raise Refusal("invalid", "pulses_ns")
    if "background" in profile:
        background = _section(profile, "background")
        one_of(background, "output", ("auto", "uart", "i2s"))
        integer(background, "slots", 3, 4)
        integer(background, "baud", 1_000_000, 5_000_000)
        integer(background, "rate_hz", 16_000, 80_000)
        if "clock_pins" in background:
            pins += integers(background, "clock_pins", 2, 0, 255)
    return pins


def _check_power(profile: "dict[str, Any]", levels: "dict[int, int]") -> "list[int]":
    """Check a chain's power pin, and return it unless an earlier chain shares it.

    `levels` has the level that is on, for each power pin so far.
    """
    if "power" not in profile:
        return []
    power = _section(profile, "power")
    integer(power, "wake_ms", 0, 5000)
    pin, level = integer(power, "pin", 0, 255), integer(power, "level", 0, 1)
    if levels.get(pin) == level:
        return []
    levels[pin] = level
    return [pin]


def _check_light(profile: "dict[str, Any]") -> None:
    one_of(profile, "order", ("RGB", "RBG", "GRB", "GBR", "BRG", "BGR"))
    one_of(profile, "bits", (8, 16))
    one_of(profile, "reversed", (False, True))
    one_of(profile, "dither", (False, True))
    if "span_budget" in profile:
        one_of(profile, "span_budget", (False, True))
    one_of(profile, "power_on", ("last", "off", "on"))
    integers(profile, "channel_ua", 3, 100, 60_000)
    integer(profile, "supply_mv", 1000, 48_000)
    integer(profile, "transition_ms", 0, 6_553_000)
    integer(profile, "ddp_offset", -1, 1_000_000)
    integer(profile, "universe", 0, 63_987)
    integers(profile, "whites", 48, 0, 65535)
    if profile.get("gains", 0) is not None:
        integers(profile, "gains", 3, 1, 65535)


def _check_zones(profile: "dict[str, Any]", ids: "list[int]") -> None:
    zones = profile.get("zones")
    if not isinstance(zones, list) or len(zones) > _MAX_ZONES:
        raise Refusal("invalid", "zones")
    ranges = []
    for entry in [[profile.get("id"), profile.get("name"), 0, 1]] + zones:
        if not (isinstance(entry, list) and len(entry) == 4):
            raise Refusal("invalid", "zones")
        zone = dict(zip(("id", "name", "first", "count"), entry))
        if integer(zone, "id", 1, 0xFFFFFF) in ids:
            raise Refusal("invalid", "id")
        ids.append(zone["id"])
        text(zone, "name", 64)
        first = integer(zone, "first", 0, profile["pixels"] - 1)
        ranges.append((first, first + integer(zone, "count", 1, profile["pixels"] - first)))
    end = 0
    for first, after in sorted(ranges[1:]):
        if first < end:
            raise Refusal("invalid", "zones overlap")
        end = after


def check(header: "dict[str, Any]", lines: "Iterable[str]") -> "Iterator[None]":
    """Raise a Refusal unless the header and every profile are valid, and go together."""
    pins: list[int] = []
    ids: list[int] = []
    levels: dict[int, int] = {}
    idle_ua = 0
    for count, line in enumerate(lines):
        if count == MAX_CHAINS:
            raise Refusal("too_many_chains", str(MAX_CHAINS))
        profile = parse(line)
        yield
        for pin in _check_waveform(profile) + _check_power(profile, levels):
            if pin in pins or pin not in list(chip.PINS):
                raise Refusal("pin", str(pin))
            pins.append(pin)
        idle = integer(profile, "pixels", 1, _MAX_PIXELS) * integer(profile, "idle_ua", 0, 10_000)
        if integer(profile, "budget_ma", 1, _MAX_MA) * 1000 < idle:
            raise Refusal("budget", str((idle + 999) // 1000))
        idle_ua += idle
        _check_light(profile)
        if "shape" in profile:
            from .shapes import check_shape

            yield from check_shape(profile, _section(profile, "shape"))
        _check_zones(profile, ids)
        if "stream" in profile:
            from .stream_checks import check_stream

            check_stream(_section(profile, "stream"))
        del profile  # Otherwise it would still be in memory while the next is parsed.
        yield
    if 0 < integer(header, "budget_ma", 0, _MAX_MA) * 1000 < idle_ua:
        raise Refusal("bridge_budget", str((idle_ua + 999) // 1000))
