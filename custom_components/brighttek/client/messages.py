"""The types of the requests and answers of a bridge's actions."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple


@dataclass(frozen=True)
class Status:
    """What a bridge says about itself. Only the first four fields are in every protocol."""

    protocol: int
    firmware: str
    boot: str
    arch: int
    chip: str = ""
    pins: Sequence[int] = ()
    strapping_pins: Sequence[int] = ()
    clock_step_ns: int = 0
    layout: str = ""
    budget_ma: int = 0
    faults: Sequence[str] = ()
    free_bytes: int = 0
    # This is the memory that is left for more pixels. Firmware 1.0 does not report it.
    spare_bytes: int | None = None
    psram: bool = False
    # Each running chain has an item "<id>:<output>", such as "4:rmt".
    outputs: Sequence[str] = ()
    # These are loaded at the moment. The first is None if the firmware cannot load any.
    own_effects: Sequence[str] | None = None
    own_palettes: Sequence[str] = ()
    # Firmware 1.0 and 1.1 do not report their .mpy version, but they only run on this one.
    mpy: str = "6.3"
    # A small board lists the features of the table's row that it runs. Other boards have all.
    features: Sequence[str] | None = None

    @property
    def is_first_release(self) -> bool:
        """Return whether the firmware is 1.0, which ignores the settings that came later."""
        return self.spare_bytes is None

    @property
    def has_psram(self) -> bool:
        """Return whether the board has PSRAM, which firmware 1.0 shows only by its free memory."""
        return self.psram or self.free_bytes > 500_000

    @property
    def runs_endless(self) -> bool:
        """Return whether the board has the memory for a part that needs an endless waveform."""
        return self.has_psram or self.chip == "ESP32S3"


class WholeState(NamedTuple):
    """All settings of a chain's own light or of a zone, including those that do not show."""

    id: int
    on: bool
    follows: bool  # A zone that follows shows its chain's settings in place of these.
    was_on: bool  # A light that was on comes back when its dark chain is turned on.
    brightness: int
    rgb: Sequence[int]
    kelvin: int
    is_white: bool
    effect: str
    palette: str
    speed: int
    intensity: int
    style: str


@dataclass(frozen=True)
class Wipe:
    """A light command that travels along the light. A field that is None changes nothing."""

    on: bool
    direction: str
    duration_ms: int
    steps: int | None = None
    brightness: int | None = None
    rgb: tuple[int, int, int] | None = None
    kelvin: int | None = None


@dataclass(frozen=True)
class Probe:
    """Lights every `step`th pixel from `first` on, at 16-bit duties, and darkens the others."""

    count: int
    duties: Sequence[int]
    first: int = 0
    step: int = 1


@dataclass(frozen=True)
class Signal:
    """A named overlay on a chain. Each run is a first pixel and a number of pixels."""

    name: str
    runs: list[tuple[int, int]]
    rgb: tuple[int, int, int]
    brightness: int
    pattern: str


class OwnKind(StrEnum):
    """The two kinds of thing that can be loaded onto a bridge."""

    EFFECT = auto()
    PALETTE = auto()


class Own(NamedTuple):
    """Names a formula or an own palette."""

    kind: OwnKind
    name: str


class FormulaInputs(NamedTuple):
    """The values of a formula's `a` and `b`. An input that is None keeps its last value."""

    a: float | None
    b: float | None


class Formula(NamedTuple):
    """A compiled formula. It uses `palette` while a light's own palette is Automatic."""

    code: bytes
    palette: str
    inputs: FormulaInputs


class EffectClock(NamedTuple):
    """How far a light's effect has come at some tick of its bridge."""

    effect: str
    pace: int  # The clock gains this many 256ths of a millisecond in each tick.
    time_ms: int
    remainder: int  # The unit is a 256th of a millisecond.
    laps: int = 0  # This counts how often `time_ms` has wrapped.


class Phases(NamedTuple):
    """The clocks of some lights by their ids, and the bridge's tick at which they were read."""

    tick: int
    clocks: dict[int, EffectClock]


class Wifi(NamedTuple):
    """The stored network, and how the latest attempt to join another one stands."""

    ssid: str
    is_attempting: bool
    attempt_succeeded: bool
