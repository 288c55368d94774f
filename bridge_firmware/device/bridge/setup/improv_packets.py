"""The packets of Improv over serial, which improv-wifi.com/serial defines."""

from micropython import const

STATE = const(1)
ERROR = const(2)
COMMAND = const(3)
RESULT = const(4)
JOIN = const(1)  # This is the only command that carries strings.

_START = b"IMPROV\x01"
_KIND_AT = const(7)
_SIZE_AT = const(8)


def packet(kind: int, body: bytes) -> bytes:
    """Return a packet on a line of its own, which is where a client looks for one."""
    data = _START + bytes((kind, len(body))) + body
    return b"\n" + data + bytes((sum(data) & 255,)) + b"\n"


def result(command: int, *texts: str) -> bytes:
    data = b"".join([bytes((len(text.encode()),)) + text.encode() for text in texts])
    return packet(RESULT, bytes((command, len(data))) + data)


def _strings(data: bytes) -> "list[bytes]":
    strings = []
    while data:
        end = 1 + data[0]
        if end > len(data):
            raise ValueError
        strings.append(data[1:end])
        data = data[end:]
    return strings


class Reader:
    """Picks packets out of whatever is typed. It holds 265 bytes at most."""

    def __init__(self) -> None:
        self.held = b""

    def take(self, byte: int) -> bool:
        """Return whether a byte belongs to a packet."""
        at = len(self.held)
        if at < len(_START) and byte != _START[at]:
            self.held = b""
            if byte != _START[0]:
                return False
        self.held += bytes((byte,))
        return True

    def command(self) -> "tuple[int, list[bytes]] | None":
        """Return a command and its strings, once it is whole. Raises ValueError for a bad one."""
        held = self.held
        if len(held) <= _SIZE_AT or len(held) < _SIZE_AT + held[_SIZE_AT] + 2:
            return None
        self.held = b""
        body = held[_SIZE_AT + 1 : -1]
        if held[_KIND_AT] != COMMAND or (sum(held[:-1]) & 255) != held[-1]:
            raise ValueError
        if len(body) < 2 or body[1] != len(body) - 2:
            raise ValueError
        return body[0], _strings(body[2:]) if body[0] == JOIN else []
