"""As much of protobuf as the API's messages need."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _put_varint(out: bytearray, value: int) -> None:
    while value > 127:
        out.append((value & 127) | 128)
        value >>= 7
    out.append(value)


def encode(*fields: "Any") -> bytearray:
    """Encode number, value, number, value, …

    The value's type picks the wire type, a list or tuple repeats the field, and a negative number
    marks a fixed32.
    """
    out = bytearray()
    for i in range(0, len(fields), 2):
        number, values = fields[i], fields[i + 1]
        for value in values if isinstance(values, (list, tuple)) else (values,):
            if number < 0 or isinstance(value, float):
                _put_varint(out, (abs(number) << 3) | 5)
                out += struct.pack("<I" if number < 0 else "<f", value)
            elif isinstance(value, (int, bool)):
                _put_varint(out, number << 3)
                _put_varint(out, int(value))
            else:
                data = value.encode() if isinstance(value, str) else value
                _put_varint(out, (number << 3) | 2)
                _put_varint(out, len(data))
                out += data
    return out


def start_field(number: int, size: int) -> bytearray:
    """Return what goes before a field's bytes, for those that are too long to copy."""
    out = bytearray([(number << 3) | 2])
    _put_varint(out, size)
    return out


def _varint(data: memoryview, at: int) -> "tuple[int, int]":
    value = 0
    for shift in range(0, 70, 7):
        if at >= len(data):
            break
        value |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return value, at
    raise ValueError


class Message:
    """This is a decoded message. Absent fields read as zero; malformed ones raise ValueError."""

    def __init__(self, data: memoryview) -> None:
        # They are kept by tag, so a field of the wrong wire type is absent.
        self.fields: dict[int, Any] = {}
        at = 0
        while at < len(data):
            tag, at = _varint(data, at)
            kind = tag & 7
            value: Any
            if kind == 0:
                value, at = _varint(data, at)
            else:
                if kind == 2:
                    size, at = _varint(data, at)
                elif kind in (1, 5):
                    size = 8 if kind == 1 else 4
                else:
                    raise ValueError
                if at + size > len(data):
                    raise ValueError
                value = data[at : at + size]
                at += size
            # No message that we read has a higher field number, and so the table stays small.
            if tag < 256:
                self.fields[tag] = value

    def integer(self, number: int) -> int:
        return int(self.fields.get(number << 3, 0))

    def fixed32(self, number: int) -> int:
        return int.from_bytes(self.fields.get((number << 3) | 5, b""), "little")

    def real(self, number: int, low: float, high: float) -> float:
        """Return a float, clamped. NaN is malformed."""
        value: float = struct.unpack("<f", self.fields.get((number << 3) | 5, b"\0\0\0\0"))[0]
        if value != value:
            raise ValueError
        return min(max(value, low), high)

    def data(self, number: int) -> memoryview:
        return memoryview(self.fields.get((number << 3) | 2, b""))

    def text(self, number: int) -> str:
        return str(self.data(number), "utf-8")
