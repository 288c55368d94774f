"""Announces the bridge as _brighttek._tcp, and answers for its .local name.

MicroPython's own responder cannot add a service, and stands back when it finds the port taken.
"""

from time import ticks_diff

from micropython import const

from .udp import Udp, packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .poller import Poller
    from .wifi import Wifi

_PORT = const(5353)
_GROUP = "224.0.0.251"


class Responder:
    owed = sent = 0  # announcements, and the tick of the last

    def __init__(self, poller: "Poller", wifi: "Wifi", api_port: int) -> None:
        """Must run before Wi-Fi connects. Raises OSError if the built-in responder came first."""
        self.udp = Udp(poller, _PORT)
        self.wifi = wifi
        self.api_port = api_port

    def announce(self, now: int) -> None:
        self.udp.join(packed(_GROUP), self.wifi)
        self.owed = 3
        self.sent = now

    def service(self, now: int) -> None:
        wifi = self.wifi
        received = self.udp.receive() if self.udp.ready else None
        if not wifi.address:
            return
        if received and b"brighttek" in received[0].lower() and not received[0][2] & 0x80:
            from .mdns_records import plain_answer

            if answer := plain_answer(received[0], wifi, self.api_port):
                if received[1][1] == _PORT:
                    self.owed = self.owed or 1
                else:
                    self.udp.send(answer, received[1])
        # At most one multicast a second (RFC 6762, section 6).
        if self.owed and not 0 <= ticks_diff(now, self.sent) < 1000:
            from .mdns_records import announcement

            self.owed -= 1
            self.sent = now
            self.udp.send(announcement(wifi, self.api_port), (_GROUP, _PORT))
