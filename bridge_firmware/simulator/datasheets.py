"""What the virtual LEDs accept.

These figures are typed from the datasheets on purpose, and never taken from the integration's
catalogue: a mistake in one of the two must show up as a violation.
"""

from __future__ import annotations

from dataclasses import dataclass

Window = tuple[float, float]


@dataclass(frozen=True)
class Datasheet:
    number: str
    package: str
    bits: int
    order: str
    channel_ma: tuple[float, float, float]
    idle_ma: float
    min_reset_ns: int
    # These are the high and low of a 0, and then of a 1. With None, they are a quarter and three
    # quarters of the bit.
    windows_ns: tuple[Window, Window, Window, Window] | None
    bit_ns: Window
    max_reset_ns: int | None = None

    def windows(self, bit_ns: float) -> tuple[Window, Window, Window, Window]:
        """Return the four windows at a data rate."""
        if self.windows_ns:
            return self.windows_ns
        # The sheet gives no tolerance; 2% of the bit is ours.
        short, long = (0.23 * bit_ns, 0.27 * bit_ns), (0.73 * bit_ns, 0.77 * bit_ns)
        return short, long, long, short


_SIDE_VIEW = ((245, 345), (545, 645), (545, 645), (245, 345))
_UP_TO_1100_KHZ = (1e6 / 1100, 990)

DATASHEETS = (
    Datasheet(
        "N0M59S07ICSV", "4017", 8, "GRB", (20, 20, 20), 1.1, 80_000, _SIDE_VIEW, _UP_TO_1100_KHZ
    ),
    Datasheet(
        "N0M67S19ICSV",
        "4020",
        8,
        "GRB",
        (14.4, 14.4, 14.4),
        1.0,
        80_000,
        _SIDE_VIEW,
        _UP_TO_1100_KHZ,
    ),
    Datasheet(
        "N0M58S99IC", "2020", 16, "GRB", (15, 15, 9), 0.7, 100_000, None, (625, 2500), 1_000_000
    ),
    Datasheet(
        "N0M50S20ICSV",
        "4516",
        8,
        "GRB",
        (12, 12, 12),
        0.5,
        200_001,
        ((150, 450), (750, 1050), (750, 1050), (150, 450)),
        (600, 1800),
    ),
    Datasheet(
        "N0M67S35IC",
        "3535",
        8,
        "RGB",
        (12, 12, 12),
        0.45,
        200_001,
        ((250, 350), (850, 950), (850, 950), (250, 350)),
        (1100, 1300),
    ),
)
SOLDER_TEST = bytes.fromhex("d80000") * 2000 + bytes.fromhex("4a1d")


def find(name: str) -> Datasheet:
    """Return a part by its number, with a zero or an O, or by its package."""
    wanted = name.strip().upper().replace("NOM", "N0M")
    for sheet in DATASHEETS:
        if wanted in (sheet.number, sheet.package):
            return sheet
    known = ", ".join(f"{sheet.number} ({sheet.package})" for sheet in DATASHEETS)
    raise ValueError(f"{name!r} is not a known part. The parts are {known}.")
