"""Everything that a layout must satisfy. The bridge trusts no sender with its pins."""

from binascii import crc32

from micropython import const

from ..board import chip
from ..checked import integer, integers, one_of, parse, text
from ..refusal import Refusal
from . import MAX_CHAINS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterable
    from typing import Any

_MAX_ZONES = const(16)
_MAX_PIXELS = const(2048)
_MAX_MA = const(100_000)
_CHAIN_BYTES = const(1000)
_LIGHT_BYTES = const(600)
# What a DMA ring must play through. These are estimates; docs/hardware.md gives their grounds.
_FLASH_MS = const(40)  # finding and reading a file
_COLLECTION_MS = const(15)
_RENDER_US = const(6)  # for each pixel


class Plan:
    """What one chain of a layout will take."""

    fits = True
    optional = False  # if it does not fit, the others run without it

    def __init__(self, profile: "dict[str, Any]", line: str) -> None:
        self.checksum = crc32(line.encode())
        self.pin = profile["pin"]
        self.pixels = profile["pixels"]
        self.bit_ns = profile.get("bit_ns", 0)
        frame_bytes = self.pixels * 3 * profile["bits"] // 8
        self.ids = [profile["id"]] + [zone[0] for zone in profile["zones"]]
        self.heap_bytes = 9 * self.pixels + frame_bytes
        self.heap_bytes += _CHAIN_BYTES + _LIGHT_BYTES * len(self.ids)
        self.stall_us = self.pixels * _RENDER_US
        if not self.bit_ns:
            pulses = profile["pulses_ns"]
            self.stall_us += frame_bytes * max(sum(pulses[:2]), sum(pulses[2:])) // 125
        self.ring_bytes = 0


def _check_signal(profile: "dict[str, Any]") -> "list[int]":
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
    return pins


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


def check(header: "dict[str, Any]", lines: "Iterable[str]") -> "Generator[None, None, list[Plan]]":
    """Return a plan for each chain, or raise a Refusal."""
    plans: list[Plan] = []
    pins: list[int] = []
    ids: list[int] = []
    idle_ua = 0
    for line in lines:
        if len(plans) == MAX_CHAINS:
            raise Refusal("too_many_chains", str(MAX_CHAINS))
        profile = parse(line)
        yield
        for pin in _check_signal(profile):
            if pin in pins or pin not in list(chip.PINS):
                raise Refusal("pin", str(pin))
            pins.append(pin)
        idle = integer(profile, "pixels", 1, _MAX_PIXELS) * integer(profile, "idle_ua", 0, 10_000)
        if integer(profile, "budget_ma", 1, _MAX_MA) * 1000 < idle:
            raise Refusal("budget", str((idle + 999) // 1000))
        idle_ua += idle
        _check_light(profile)
        _check_zones(profile, ids)
        plans.append(Plan(profile, line))
        yield
    if 0 < integer(header, "budget_ma", 0, _MAX_MA) * 1000 < idle_ua:
        raise Refusal("bridge_budget", str((idle_ua + 999) // 1000))

    streams = [plan for plan in plans if plan.bit_ns]
    if len(streams) > chip.I2S_UNITS:
        raise Refusal("no_output", str(chip.I2S_UNITS))
    # The loop fills every ring between any two things that stall it, and renders as it does so.
    stall_us = max([_FLASH_MS * 1000] + [plan.stall_us for plan in plans if not plan.bit_ns])
    stall_us += _COLLECTION_MS * 1000 + sum(plan.stall_us for plan in streams)
    for plan in streams:
        from ..output.i2s import ring_bytes  # takes no memory on a bridge without a stream

        plan.ring_bytes = ring_bytes(plan.bit_ns, (stall_us + 999) // 1000)
    return plans
