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


def rows() -> "tuple[tuple[int, int, int, str], ...]":
    """Return this chip's rows. Only those are loaded, as a change of layout has little memory.

    A row has the most pixels, chains and zones, and the features, which docs/protocol.md explains.
    """
    if chip.NAME in ("ESP32C3", "ESP32S3"):
        from .table_c3_s3 import C3_ROWS, S3_ROWS

        return S3_ROWS if chip.NAME == "ESP32S3" else C3_ROWS
    from .table_esp32 import ESP32_ROWS

    return ESP32_ROWS
