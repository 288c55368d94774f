"""`socket`, after ports/esp32/modsocket.c and lwIP's limits, on the simulator's one address."""

import socket as host
import sys

from . import clock, idf_heap, link, network, python_heap, tcp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2
SOL_SOCKET, SO_REUSEADDR = 0xFFF, 4
IPPROTO_IP, IP_ADD_MEMBERSHIP, IPPROTO_TCP, TCP_NODELAY = 0, 3, 6, 1

_MAX_SOCKETS = 10
_QUEUE = 6
_MTU = 1472
# Each takes this much of ESP-IDF's heap on the official image. A datagram does so however short it
# is, and even if it is then dropped.
_TCP_SOCKET_BYTES, _UDP_SOCKET_BYTES, _DATAGRAM_BYTES = 400, 270, 1804
_AIR_US = 400  # Over Wi-Fi, two datagrams are at least this far apart.
_ADDRESS = link.config["address"]
_MULTICAST = not _ADDRESS.startswith("127.")

# On the chip the queues are outside the heap, so these exist before the heap is sized.
_spare_slots = [bytearray(_MTU) for _ in range(_QUEUE * 6)]
opened: "list[socket]" = []
_groups: "list[bytes]" = []
_interface = host.socket(host.AF_INET, host.SOCK_DGRAM)


def _address(host_name: str, port: int) -> "Any":
    return host.getaddrinfo(host_name, port, host.AF_INET)[0][-1]


class socket:
    ended = False
    is_lost = False  # A socket is lost when its client has gone out of range.
    sender: "tcp.Sender | None" = None
    on_access_point = False  # This means the access point that the board opens itself.

    def __init__(self, family: int = AF_INET, kind: int = SOCK_STREAM, real: "Any" = None) -> None:
        self.cost = _UDP_SOCKET_BYTES if kind == SOCK_DGRAM else _TCP_SOCKET_BYTES
        if len(opened) == _MAX_SOCKETS or not idf_heap.take(self.cost):
            if real:
                real.close()
            raise OSError(23)
        self.datagrams = kind == SOCK_DGRAM
        self.real: Any = real or host.socket(host.AF_INET, kind)
        self.real.setblocking(False)
        self.blocking = True
        self.queue: list[tuple[bytearray, int, Any]] = []
        self.pulled_ms = clock.ms
        if real:
            self.sender = tcp.open_sender(real, self.can_talk)
            # This sets TCP_NODELAY, because tcp.Sender models Nagle's rule.
            real.setsockopt(6, 1, 1)
            if sys.platform == "linux":
                # A low TCP_NOTSENT_LOWAT soon shows a client that does not read. A small SO_SNDBUF
                # would too, but would also fill up while the host delays its acknowledgements.
                real.setsockopt(6, 25, 2048)
        opened.append(self)

    def _call(self) -> None:
        if self.blocking:
            raise NotImplementedError("a blocking socket would freeze the lights")
        clock.charge(100)
        python_heap.watch()

    def can_talk(self) -> bool:
        if self.is_lost:
            return False
        return network.access_point_talks() if self.on_access_point else network.can_talk()

    def setblocking(self, blocking: bool) -> None:
        self.blocking = blocking

    def setsockopt(self, level: int, option: int, value: "Any") -> None:
        if option == SO_REUSEADDR:
            self.real.setsockopt(host.SOL_SOCKET, host.SO_REUSEADDR, value)
        elif option == TCP_NODELAY:
            assert self.sender
            self.sender.is_prompt = bool(value)
        elif option != IP_ADD_MEMBERSHIP or len(value) != 8:
            raise ValueError
        else:
            self._join(value)

    def _join(self, request: bytes) -> None:
        """Membership belongs to the interface, so it outlives this socket and serves the others."""
        clock.emit(link.JOINED, data=request[:4])
        if _MULTICAST:
            if request not in _groups:
                _groups.append(request)
                _interface.setsockopt(0, 35, request)  # This is the host's IP_ADD_MEMBERSHIP.
            self.real.setsockopt(0, 32, request[4:])  # This is the host's IP_MULTICAST_IF.

    def bind(self, address: "tuple[str, int]") -> None:
        if address[1] == 5353 and network.builtin_mdns:
            raise OSError(112)
        self.on_access_point = address[0] == network.ACCESS_POINT_ADDRESS
        # A socket that is bound to one address receives no multicast.
        everywhere = _MULTICAST and self.datagrams
        if everywhere or not self.datagrams:  # A TCP port is reserved by being in TIME_WAIT.
            self.real.setsockopt(host.SOL_SOCKET, host.SO_REUSEADDR, 1)
        port = link.config["ports"][str(address[1])]
        self.real.bind(_address("0.0.0.0" if everywhere else _ADDRESS, port))

    def listen(self, backlog: int) -> None:
        self.real.listen(64)

    def accept(self) -> "tuple[socket, tuple[str, int]]":
        self._call()
        accepted = socket(real=self.real.accept()[0])
        accepted.on_access_point = self.on_access_point
        return accepted, ("0.0.0.0", 0)

    def read(self, most: int) -> "bytes | None":
        buffer = bytearray(most)
        size = self.readinto(buffer)
        return None if size is None else bytes(memoryview(buffer)[:size])

    def readinto(self, buffer: "Any") -> "int | None":
        self._call()
        if self.datagrams:
            raise NotImplementedError("on the chip this would run datagrams together")
        return self.real.readinto(buffer) if self.can_talk() else None

    def write(self, data: "Any") -> "int | None":
        self._call()
        assert self.sender
        return self.sender.write(data)

    def pull(self) -> None:
        """Take what can have come over the air since the last look; a full queue drops it."""
        clock.charge(0)
        for _ in range((clock.ms - self.pulled_ms) * 1000 // _AIR_US + 1):
            try:
                data, sender = self.real.recvfrom(_MTU + 1)
            except OSError:
                break
            if len(data) > _MTU or not (network.can_talk() and idf_heap.take(_DATAGRAM_BYTES)):
                continue
            if len(self.queue) == _QUEUE:
                idf_heap.give_back(_DATAGRAM_BYTES)
            else:
                slot = _spare_slots.pop()
                slot[: len(data)] = data
                self.queue.append((slot, len(data), sender))
        self.pulled_ms = clock.ms
        clock.take_allocated()

    def recvfrom(self, most: int) -> "tuple[bytes, tuple[str, int]]":
        self._call()
        if self.ended:
            return b"", ("0.0.0.0", 0)
        if not self.queue:
            raise OSError(11)
        slot, size, sender = self.queue.pop(0)
        _spare_slots.append(slot)
        idf_heap.give_back(_DATAGRAM_BYTES)
        self.ended = not size
        _, address, port = host.sockaddr(sender)  # type: ignore[attr-defined]
        return bytes(memoryview(slot)[: min(size, most)]), (host.inet_ntop(AF_INET, address), port)

    def sendto(self, data: "Any", to: "tuple[str, int]") -> None:
        self._call()
        if not network.can_talk():
            raise OSError(118)
        if _MULTICAST or to[0].startswith("127."):
            self.real.sendto(data, _address(*to))

    def close(self) -> None:
        if self in opened:
            opened.remove(self)
            _spare_slots.extend([entry[0] for entry in self.queue])
            idf_heap.give_back(self.cost + _DATAGRAM_BYTES * len(self.queue))
            (self.sender or self.real).close()
