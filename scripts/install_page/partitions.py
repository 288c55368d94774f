"""Giving the file system a fixed place in a partition table.

Stock MicroPython lists none, and takes all flash after its application. littlefs refuses an image
of another size, so without this entry an image would fit only one size of flash.
"""

from __future__ import annotations

import hashlib
import struct

from bridge_firmware.simulator.flash import BLOCK_BYTES, BLOCKS

TABLE_OFFSET = 0x8000
TABLE_BYTES = 0xC00
# The bootloader refuses a partition that ends past the 4 MB that the stock image's header states.
FILES_OFFSET = 0x200000
FILES_BYTES = BLOCKS * BLOCK_BYTES

# An entry has a magic number, a type, a subtype, an offset, a size, a label and flags.
_ENTRY = struct.Struct("<2sBBII16sI")
_ENTRY_MAGIC = b"\xaa\x50"
_DIGEST_MAGIC = b"\xeb\xeb".ljust(16, b"\xff")
# These are the type and subtype of the entry that MicroPython makes up for itself. It finds the
# partition by its label, and recognises littlefs by that file system's own magic number.
_DATA, _FAT = 0x01, 0x81
_LABEL = b"vfs"


def _table(entries: bytes) -> bytes:
    digest = hashlib.md5(entries, usedforsecurity=False).digest()
    return (entries + _DIGEST_MAGIC + digest).ljust(TABLE_BYTES, b"\xff")


def with_file_system(stock: bytes) -> bytes:
    """Return stock MicroPython's table with one more entry. Raises ValueError for another table."""
    entries = stock.partition(_DIGEST_MAGIC)[0]
    if not entries.startswith(_ENTRY_MAGIC) or stock != _table(entries):
        raise ValueError("its partition table is damaged")
    for _, _, _, offset, size, label, _ in _ENTRY.iter_unpack(entries):
        if label.rstrip(b"\0") == _LABEL or offset + size > FILES_OFFSET:
            raise ValueError("its partition table leaves no place for our file system")
    ours = _ENTRY.pack(_ENTRY_MAGIC, _DATA, _FAT, FILES_OFFSET, FILES_BYTES, _LABEL, 0)
    return _table(entries + ours)
