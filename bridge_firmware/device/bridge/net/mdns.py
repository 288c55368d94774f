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
    announcements_due = 0
    announced_at = 0

    def __init__(self, poller: "Poller", wifi: "Wifi", api_port: int) -> None:
        """Take the mDNS port, which must happen before Wi-Fi connects.

        Raises OSError if MicroPython's own responder has taken it first.
        """
        self.udp = Udp(poller, _PORT)
        self.wifi = wifi
        self.api_port = api_port

    def announce(self, now: int) -> None:
        self.udp.join(packed(_GROUP), self.wifi)
        self.announcements_due = 3
        self.announced_at = now

    def service(self, now: int) -> None:
        wifi = self.wifi
        received = self.udp.receive() if self.udp.ready else None
        if not wifi.address:
            return
        if received and b"brighttek" in received[0].lower() and not received[0][2] & 0x80:
            from .mdns_records import plain_answer

            if answer := plain_answer(received[0], wifi, self.api_port):
                if received[1][1] == _PORT:
                    self.announcements_due = self.announcements_due or 1
                else:
                    self.udp.send(answer, received[1])
        # RFC 6762, section 6, allows at most one multicast a second.
        if self.announcements_due and not 0 <= ticks_diff(now, self.announced_at) < 1000:
            from .mdns_records import announcement

            self.announcements_due -= 1
            self.announced_at = now
            self.udp.send(announcement(wifi, self.api_port), (_GROUP, _PORT))
