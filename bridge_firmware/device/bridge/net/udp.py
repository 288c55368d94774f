"""A UDP socket that works around the faults of MicroPython's ESP32 port."""

import socket

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .poller import Poller
    from .wifi import Wifi


def packed(address: str) -> bytes:
    return bytes([int(part) for part in address.split(".")])


class Udp:
    def __init__(self, poller: "Poller", port: int) -> None:
        """Raises OSError if the port is taken."""
        self.poller = poller
        self.port = port
        self.ready = False
        self._open()

    def _open(self) -> None:
        self.sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self.sock.bind(("0.0.0.0", self.port))
        except OSError:
            self.sock.close()
            raise
        self.poller.add(self.sock, self)

    def close(self) -> None:
        self.poller.close(self.sock)

    def join(self, group: bytes, wifi: "Wifi") -> None:
        """Join a multicast group. The membership is the interface's, and outlives the socket."""
        if wifi.address and group not in wifi.groups:
            wifi.groups.append(group)
            request = group + packed(wifi.address)
            try:
                self.sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
            except OSError as error:
                print("No multicast:", error)

    def receive(self) -> "tuple[bytes, Any] | None":
        """Return a datagram and its sender, or None if none is waiting.

        It allocates, because readinto() would run several datagrams together.
        """
        try:
            data, sender = self.sock.recvfrom(1472)
        except (OSError, MemoryError):
            self.ready = False
            return None
        if data:
            return data, sender
        # The port takes an empty datagram for the end of a stream, and reads nothing ever after.
        self.close()
        self._open()
        return None

    def send(self, data: "bytes | bytearray", to: "Any") -> None:
        try:
            self.sock.sendto(data, to)
        except OSError:
            pass  # There was no route or no buffer. The packet is lost, as any UDP packet can be.
