"""Files that survive a power cut whole.

A file is lines of JSON: a header with the format's version, any number of records, and last the
CRC-32 of all that. The methods that write are generators, which yield after each step that can
stall on the flash. This module also runs on CPython, for the installer.
"""

import json
import os
from binascii import crc32

from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

FORMAT = 1


def frame(header: str, records: "Iterable[str]") -> "Iterator[bytes]":
    """Yield the lines of a file."""
    line = header.encode() + b"\n"
    crc = crc32(line)
    yield line
    for record in records:
        line = record.encode() + b"\n"
        crc = crc32(line, crc)
        yield line
    yield b'"%08x"\n' % crc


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
    """One file under `data/`, and the copy from before its last change."""

    def __init__(self, name: str, faults: "set[str]") -> None:
        self.name = name
        self.path = "data/" + name
        self.faults = faults
        self.header: dict[str, Any] = {}
        self.good = ""  # the copy that `header` came from, if any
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

    def prepare(self, header: "dict[str, Any]", records: "Iterable[str]") -> "Iterator[None]":
        """Write the new content beside the file."""
        if "newer:" + self.name in self.faults:
            raise Refusal("newer_format", self.name)
        header["version"] = FORMAT
        try:
            with open(self.path + ".new", "wb") as file:
                for line in frame(json.dumps(header), records):
                    yield
                    if file.write(line) != len(line):
                        raise OSError(28)
                yield
        except OSError as error:
            self.faults.add("storage")
            yield
            self.discard()
            raise Refusal("storage", str(error))
        yield

    def discard(self) -> None:
        try:
            os.remove(self.path + ".new")
        except OSError:
            pass

    def commit(self, header: "dict[str, Any]") -> "Iterator[None]":
        """Put what was prepared in place."""
        try:
            if self.good == self.path:
                os.rename(self.path, self.path + ".old")
                self.good += ".old"
                yield
            os.rename(self.path + ".new", self.path)
        except OSError as error:
            self.faults.add("storage")
            raise Refusal("storage", str(error))
        self.header = header
        self.good = self.path
        self.faults.discard("storage")
        yield

    def save(self, header: "dict[str, Any]", records: "Iterable[str]" = ()) -> "Iterator[None]":
        yield from self.prepare(header, records)
        yield from self.commit(header)

    def try_save(self, header: "dict[str, Any]", records: "Iterable[str]" = ()) -> "Iterator[None]":
        """Save when nobody waits for an answer. A failure shows in `faults`."""
        try:
            yield from self.save(header, records)
        except Refusal:
            pass
