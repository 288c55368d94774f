"""The parts, as their datasheets give them. docs/parts.md explains the choices."""

from __future__ import annotations

from dataclasses import dataclass

Range = tuple[int, int]
Triple = tuple[float, float, float]  # A triple is in the order red, green, blue.


@dataclass(frozen=True, kw_only=True)
class Windows:
    """Pulse times for a part that holds its colour."""

    zero_high_ns: Range
    zero_low_ns: Range
    one_high_ns: Range
    one_low_ns: Range
    max_khz: int | None = None


@dataclass(frozen=True, kw_only=True)
class Endless:
    """The timing of a part that goes dark unless it gets an endless waveform.

    Its bits are high for a quarter or for three quarters of their length, at a rate that the user
    chooses.
    """

    rate_khz: Range
    default_khz: int
    max_reset_us: int


@dataclass(frozen=True, kw_only=True)
class SolderTest:
    """A pattern that the maker defines for checking solder joints."""

    unit: bytes
    repeat: int
    tail: bytes
    reset_us: int


@dataclass(frozen=True, kw_only=True)
class Part:
    """One of Brighttek's LEDs."""

    number: str
    package: str
    description: str
    bits: int
    order: str
    order_confirmed: bool = True
    signal: Windows | Endless
    min_reset_us: int
    max_pixels: int | None = None
    channel_ma: Triple
    idle_ma: float
    supply_v: tuple[float, float]
    # A datasheet gives the lowest logic high either as a share of the supply or as a voltage.
    high_share: float = 0.0
    high_v: float = 0.0
    wavelength_nm: Triple
    intensity_mcd: Triple
    white_xy: tuple[float, float] | None = None
    series_ohms: int | None = None
    decoupled: bool = False  # This says whether the datasheet asks for a capacitor at each LED.
    # If the datasheet asks for a capacitor across the supply, this has its µF and the number of
    # pixels above which it is needed.
    bulk_uf_above: tuple[int, int] | None = None
    solder_test: SolderTest | None = None

    @property
    def label(self) -> str:
        """Return the part as people pick it."""
        return f"{self.number} ({self.description})"


# The typical pulses add up to 1124 kHz, which is over the sheets' own maximum.
_SIDE_VIEW = Windows(
    zero_high_ns=(245, 345),
    zero_low_ns=(545, 645),
    one_high_ns=(545, 645),
    one_low_ns=(245, 345),
    max_khz=1100,
)

PARTS = (
    Part(
        number="N0M59S07ICSV",
        package="4017",
        description="4017 side view",
        bits=8,
        order="GRB",
        signal=_SIDE_VIEW,
        min_reset_us=80,
        # The sheet's ratings say 12 mA instead. A budget has to assume the larger figure.
        channel_ma=(20, 20, 20),
        idle_ma=1.1,
        supply_v=(3.0, 7.5),
        high_share=0.7,
        wavelength_nm=(625, 522.5, 467.5),
        # For blue, the sheet's list of features says 150, and its table says 200 to 300.
        intensity_mcd=(400, 1050, 250),
    ),
    Part(
        number="N0M67S19ICSV",
        package="4020",
        description="4020 side view",
        bits=8,
        order="GRB",
        signal=_SIDE_VIEW,
        min_reset_us=80,
        channel_ma=(14.4, 14.4, 14.4),
        idle_ma=1.0,
        supply_v=(3.5, 5.5),
        high_share=0.7,
        wavelength_nm=(622.5, 522.5, 467.5),
        intensity_mcd=(300, 1000, 225),
    ),
    Part(
        number="N0M58S99IC",
        package="2020",
        description="2020, 16-bit",
        bits=16,
        # This order is assumed, because our copy of the sheet lacks the figure that gives it.
        order="GRB",
        order_confirmed=False,
        signal=Endless(rate_khz=(400, 1600), default_khz=833, max_reset_us=1000),
        min_reset_us=100,
        max_pixels=2000,
        channel_ma=(15, 15, 9),
        idle_ma=0.7,
        supply_v=(4.5, 7.0),
        high_v=2.7,
        wavelength_nm=(622.5, 527.5, 467.5),
        intensity_mcd=(330, 610, 98),
        white_xy=(0.3100, 0.3100),
        bulk_uf_above=(1000, 1000),
        solder_test=SolderTest(unit=b"\xd8\0\0", repeat=2000, tail=b"\x4a\x1d", reset_us=100),
    ),
    Part(
        number="N0M50S20ICSV",
        package="4516",
        description="4516 side view",
        bits=8,
        order="GRB",
        signal=Windows(
            zero_high_ns=(150, 450),
            zero_low_ns=(750, 1050),
            one_high_ns=(750, 1050),
            one_low_ns=(150, 450),
        ),
        min_reset_us=200,
        channel_ma=(12, 12, 12),
        idle_ma=0.5,
        supply_v=(4.5, 5.5),  # The sheet's list of features says 4.4 V, and its ratings say 4.5 V.
        high_share=0.7,
        wavelength_nm=(622, 527, 467),
        intensity_mcd=(300, 1000, 190),
        white_xy=(0.2420, 0.2860),
        series_ohms=300,
        decoupled=True,
    ),
    Part(
        number="N0M67S35IC",
        package="3535",
        description="3535",
        bits=8,
        # This follows the sheet's table. The sentence under that table says green, red, blue.
        order="RGB",
        order_confirmed=False,
        signal=Windows(
            zero_high_ns=(250, 350),
            zero_low_ns=(850, 950),
            one_high_ns=(850, 950),
            one_low_ns=(250, 350),
        ),
        min_reset_us=200,
        channel_ma=(12, 12, 12),
        idle_ma=0.45,
        supply_v=(3.8, 5.5),
        high_v=3.1,
        wavelength_nm=(622, 525, 467),
        intensity_mcd=(600, 1500, 375),
        white_xy=(0.2454, 0.2392),
        series_ohms=300,
        decoupled=True,
    ),
)


def find(name: str) -> Part:
    """Return a part by its package or its number. The datasheets' covers print a 0 as an O."""
    wanted = name.strip().upper().replace("NOM", "N0M")
    for part in PARTS:
        if wanted in (part.number, part.package):
            return part
    raise ValueError(f"{name!r} is not one of {', '.join(part.number for part in PARTS)}")
