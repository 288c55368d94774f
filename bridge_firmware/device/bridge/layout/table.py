"""What each board without PSRAM runs. The dialog and docs/hardware.md follow this table.

A layout gets the first row that has room for its pixels, chains and zones, and lists all that its
chains are set up for. Each row is tested at its full size with all of its features in use.
"""

from micropython import const

from ..board import chip

RING_BYTES = const(34_000)  # for the endless signal: one 2020 chain, at up to 833 kHz

# A row has the most pixels, chains and zones, how many of the built-in effects can be machine code,
# and its features. docs/protocol.md says what each feature's name stands for.
_SHORT = "painting signals signal_frame wipes palettes shapes "
_ESP32 = (
    (300, 2, 4, 0, _SHORT + "formulas"),
    (300, 2, 4, 0, _SHORT + "ddp streams"),
    (300, 2, 4, 0, _SHORT + "uart"),
    (600, 1, 4, 8, "painting signals signal_frame wipes"),
    (1024, 1, 0, 10, "painting signals"),
    (1024, 1, 4, 2, "signals ddp"),
    (1200, 2, 0, 10, ""),
    (300, 4, 8, 10, "signals"),
)
_C3 = (
    (600, 2, 4, 0, _SHORT + "formulas"),
    (600, 2, 4, 0, _SHORT + "ddp streams"),
    (300, 2, 4, 0, _SHORT + "uart"),
    (1024, 2, 4, 8, "painting signals signal_frame wipes"),
    (2048, 2, 4, 2, "signals ddp"),
    (2400, 2, 0, 10, ""),
    (600, 4, 16, 10, "signals"),
)
_S3 = (
    (600, 2, 4, 23, _SHORT + "formulas ddp streams"),
    (600, 2, 4, 23, _SHORT + "formulas uart"),
    (300, 2, 4, 23, _SHORT + "i2s"),
    (1024, 2, 4, 23, "painting signals signal_frame wipes"),
    (2048, 2, 4, 23, "signals ddp"),
    (2400, 2, 0, 23, ""),
    (600, 4, 16, 23, "signals"),
    (500, 2, 2, 23, "endless"),
)


def rows() -> "tuple[tuple[int, int, int, int, str], ...]":
    return _S3 if chip.NAME == "ESP32S3" else _C3 if chip.NAME == "ESP32C3" else _ESP32
