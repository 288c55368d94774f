"""Reading the files that survive a power cut whole. `storing` writes them.

A file is lines of JSON: a header with the format's version, any number of records, and last the
CRC-32 of all that. Both modules also run on CPython, for the installer.
"""

import json
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

FORMAT = 1


def read_header(path: str) -> "dict[str, Any]":
    """Return a file's header. Raises OSError if it is absent and ValueError if it is damaged."""
    with open(path, "rb") as file:
        line = file.readline()
        header = json.loads(line)
        if not (isinstance(header, dict) and isinstance(header.get("version"), int)):
            raise ValueError
        crc = 0
        while header["version"] <= FORMAT and line != b'"%08x"\n' % crc:
            if not line:
                raise ValueError
            crc = crc32(line, crc)
            line = file.readline()
    return header


class Store:
    """A store is one file under `data/`, and the copy from before its last change."""

    def __init__(self, name: str, faults: "set[str]") -> None:
        self.name = name
        self.path = "data/" + name
        self.faults = faults
        self.header: dict[str, Any] = {}
        self.good = ""  # This is the path of the copy that `header` came from, if any.
        for path in (self.path, self.path + ".old"):
            try:
                header = read_header(path)
            except OSError:
                continue
            except (ValueError, MemoryError):
                faults.add("damaged:" + name)
                continue
            if header["version"] <= FORMAT:
                self.header = header
                self.good = path
                break
            faults.add("newer:" + name)

    def records(self) -> "Iterator[str]":
        if self.good:
            with open(self.good, "rb") as file:
                file.readline()
                while (line := file.readline()) and line[0] != 0x22:
                    yield line[:-1].decode()
