"""The chains that the check may drive: the stored layout's, and those that the user names."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import CommandError
from ..integration import catalogue, profile, settings, timing

_CLOCK_STEP_NS = 25
_FORM = (
    "Write PIN:PART:PIXELS, such as 4:4020:60, and for the 2020 add its clock pins: 4:2020:60:5:18"
)


@dataclass(frozen=True)
class Chain:
    profile: dict[str, Any]

    @property
    def label(self) -> str:
        return f"GPIO {self.profile['pin']}"

    @property
    def part(self) -> catalogue.Part | None:
        number = self.profile.get("source", {}).get("part_number")
        return next((part for part in catalogue.PARTS if part.number == number), None)

    @property
    def description(self) -> str:
        name = f"the {self.part.package}" if self.part else "another part"
        return f"{self.label}: {self.pixels} of {name}"

    @property
    def uart(self) -> dict[str, int] | None:
        """Return the slots of a bit and the baud rate, if a UART can drive this chain."""
        if background := self.profile.get("background"):
            return {"slots": background["slots"], "baud": background["baud"]}
        slots = self.part and timing.slots(self.part)
        return {"slots": slots.per_bit, "baud": slots.baud} if slots else None

    @property
    def pixels(self) -> int:
        return int(self.profile["pixels"])

    @property
    def streams(self) -> bool:
        return "bit_ns" in self.profile

    @property
    def pins(self) -> list[int]:
        return [self.profile["pin"], *self.profile.get("clock_pins", ())]

    @property
    def idle_ma(self) -> float:
        return float(self.profile["idle_ua"] * self.pixels / 1000)

    @property
    def white_ma(self) -> float:
        """Return what one pixel draws at full white, above its idle current."""
        return float(sum(self.profile["channel_ua"]) / 1000)


def parse(text: str) -> Chain:
    """Return the chain that a --chain option describes."""
    fields = text.upper().replace("GPIO", "").split(":")
    numbers = fields[:1] + fields[2:]
    if len(fields) < 3 or not all(number.isdecimal() for number in numbers):
        raise CommandError(f"--chain {text}: {_FORM}.")
    try:
        part = catalogue.find(fields[1])
    except ValueError as error:
        raise CommandError(f"--chain {text}: {error}.") from None
    pin, pixels, *clock_pins = map(int, numbers)
    if len(clock_pins) != (2 if isinstance(part.signal, catalogue.Endless) else 0):
        raise CommandError(f"--chain {text}: {_FORM}.")
    most = part.max_pixels or settings.MAX_PIXELS
    if not 1 <= pixels <= most:
        raise CommandError(f"--chain {text}: a chain of the {part.package} has 1 to {most} pixels.")
    chain = settings.Chain(
        id=1,
        name="Check",
        part_number=part.number,
        pin=pin,
        pixels=pixels,
        clock_pins=tuple(clock_pins),
        budget_ma=settings.MAX_BUDGET_MA,
    )
    return Chain(profile.profile(chain, _CLOCK_STEP_NS))


def stored(lines: Sequence[str], usable_pins: Collection[int]) -> list[Chain]:
    """Return a layout's chains, except those that this board's firmware would not drive."""
    found = [Chain(json.loads(line)) for line in lines]
    return [chain for chain in found if all(pin in usable_pins for pin in chain.pins)]


def combine(
    kept: list[Chain], named: list[Chain], spare_pins: Sequence[int], usable_pins: Collection[int]
) -> list[Chain]:
    """Return all chains, a named one taking a stored one's place on its pin. Checks the pins."""
    chains = [old for old in kept if all(old.pins[0] != new.pins[0] for new in named)] + named
    pins = [pin for chain in chains for pin in chain.pins] + list(spare_pins)
    for pin in pins:
        if pin not in usable_pins:
            usable = ", ".join(map(str, usable_pins))
            raise CommandError(f"GPIO {pin} cannot drive LEDs on this board. These can: {usable}.")
        if pins.count(pin) > 1:
            raise CommandError(f"GPIO {pin} is taken twice, by the options or the stored layout.")
    return chains
