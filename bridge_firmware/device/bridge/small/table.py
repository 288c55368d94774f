"""What each board without PSRAM runs. The dialog and docs/hardware.md follow this table.

A layout gets the first row that has room for its pixels, chains and zones, and lists all that its
chains are set up for. Each row is tested at its full size with all of its features in use.
"""

from micropython import const

from ..board import chip

RING_BYTES = const(34_000)  # This is the ring of one 2020 chain at up to 833 kHz.
# A stored layout that has no row still runs, with the fewest features, if its chains take no more
# than this. These are the sizes that firmware 1.1 accepted.
BARE_BYTES = 17_600 if chip.NAME == "ESP32" else 33_000
BARE_BYTES_WITH_RING = const(11_000)

# A row has the most pixels, chains and zones, and the features, which docs/protocol.md explains.
_ESP32 = (
    (300, 1, 0, "painting signals wipes palettes formulas"),
    (150, 1, 2, "painting signals wipes palettes formulas"),
    (150, 2, 0, "painting signals wipes palettes formulas"),
    (300, 1, 2, "signals wipes palettes formulas"),
    (256, 1, 0, "painting signals palettes formulas shapes"),
    (300, 2, 2, "painting signals wipes palettes"),
    (300, 1, 2, "painting signals palettes ddp"),
    (300, 1, 0, "painting shapes ddp"),
    (300, 1, 0, "painting ddp streams"),
    (300, 2, 0, "painting signals wipes uart"),
    (600, 1, 2, "painting signals wipes"),
    (600, 2, 2, "signals ddp"),
    (800, 1, 0, "painting signals"),
    (1024, 1, 0, "painting signals cuts"),
    (1024, 1, 4, "signals"),
    (1024, 1, 0, "signals ddp"),
    (1024, 1, 4, "signals ddp cuts"),
    (1200, 2, 0, ""),
    (300, 4, 4, "signals"),
    (300, 1, 8, "signals"),
)
_C3 = (
    (300, 2, 4, "painting signals wipes palettes shapes formulas"),
    (300, 2, 4, "painting signals wipes palettes shapes uart"),
    (300, 2, 4, "painting signals palettes ddp"),
    (300, 2, 4, "painting palettes shapes ddp"),
    (600, 2, 2, "painting ddp streams"),
    (1024, 2, 4, "painting signals wipes"),
    (1800, 2, 4, "signals ddp"),
    (2400, 2, 0, "signals"),
    (600, 4, 12, "signals"),
)
# The S3 has more of ESP-IDF's heap than the C3, and as much of Python's.
_S3 = _C3 + (
    (300, 2, 4, "painting signals wipes palettes shapes i2s"),
    (120, 2, 0, "endless"),
    (300, 1, 0, "endless"),
)


def rows() -> "tuple[tuple[int, int, int, str], ...]":
    return _S3 if chip.NAME == "ESP32S3" else _C3 if chip.NAME == "ESP32C3" else _ESP32
