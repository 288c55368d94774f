"""Stand-ins for MicroPython's downloads, and partition tables as ESP-IDF lays them out."""

import hashlib

from tests.cli.test_flashing import OFFSETS, image

# By the name of a board's manifest: its chip, MicroPython's build for it, and its processor.
BOARDS = {
    "esp32s3-octal": ("ESP32-S3", "ESP32_GENERIC_S3-SPIRAM_OCT", "xtensawin"),
    "esp32s3": ("ESP32-S3", "ESP32_GENERIC_S3", "xtensawin"),
    "esp32-psram": ("ESP32", "ESP32_GENERIC-SPIRAM", "xtensawin"),
    "esp32": ("ESP32", "ESP32_GENERIC", "xtensawin"),
    "esp32s2": ("ESP32-S2", "ESP32_GENERIC_S2", "xtensawin"),
    "esp32c3": ("ESP32-C3", "ESP32_GENERIC_C3", "rv32imc"),
}
# ports/esp32/partitions-4MiBplus.csv: label, type, subtype, offset, size.
PARTITIONS = [
    ("nvs", 1, 2, 0x9000, 0x6000),
    ("phy_init", 1, 1, 0xF000, 0x1000),
    ("factory", 0, 0, 0x10000, 0x1F0000),
]


def table(partitions):
    rows = b"".join(
        bytes([0xAA, 0x50, kind, subtype])
        + offset.to_bytes(4, "little")
        + size.to_bytes(4, "little")
        + label.encode().ljust(20, b"\0")
        for label, kind, subtype, offset, size in partitions
    )
    return (rows + b"\xeb\xeb" + b"\xff" * 14 + hashlib.md5(rows).digest()).ljust(0xC00, b"\xff")


def read_table(flash):
    """Return the partitions, after the checks of ESP-IDF's esp_partition_table_verify."""
    partitions, at = [], 0x8000
    while (row := flash[at : at + 32])[:2] == b"\xaa\x50":
        offset, size, flags = (int.from_bytes(row[i : i + 4], "little") for i in (4, 8, 28))
        assert offset + size <= 4 << 20
        assert flags == 0
        partitions.append((row[12:28].rstrip(b"\0").decode(), row[2], row[3], offset, size))
        at += 32
    assert row[:2] == b"\xeb\xeb"
    assert row[16:] == hashlib.md5(flash[0x8000:at]).digest()
    assert flash[at + 32 : at + 36] == b"\xff" * 4
    return partitions


def file_name(board):
    return f"{BOARDS[board][1]}-20260406-v1.28.0.bin"


def micropython(board, partitions=PARTITIONS):
    """Return an image with a bootloader, a table and an application, which ends with its name."""
    chip, name, _ = BOARDS[board]
    whole, at = image(chip), 0x8000 - OFFSETS.get(chip, 0)
    return whole[:at] + table(partitions) + whole[at + 0xC00 :] + name.encode()


def write_all(folder):
    for board in BOARDS:
        (folder / file_name(board)).write_bytes(micropython(board))
    return folder
