"""Holds a port open for each protocol that some chain accepts, and passes its packets on."""

from ..net.udp import Udp
from .feed import Feed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain
    from ..net.poller import Poller
    from ..net.wifi import Wifi


class Receiver:
    """A protocol has `take(packet, now)`, which may return an answer, and `groups()`."""

    def __init__(self, poller: "Poller", wifi: "Wifi", chains: "list[Chain]") -> None:
        self.wifi = wifi
        self.feeds = [Feed(chain) for chain in chains if chain.takes_streams]
        protocols: list[tuple[int, Any]] = []
        if feeds := [feed for feed in self.feeds if feed.chain.ddp_offset >= 0]:
            from . import ddp

            protocols.append((ddp.PORT, ddp.Ddp(feeds, wifi)))
        if feeds := [feed for feed in self.feeds if feed.chain.universe]:
            from . import e131

            protocols.append((e131.PORT, e131.E131(feeds)))
        self.ports = [(Udp(poller, port), protocol) for port, protocol in protocols]
        self.join()

    def close(self, now: int) -> None:
        for udp, _ in self.ports:
            udp.close()
        for feed in self.feeds:
            feed.stop(now)

    def join(self) -> None:
        for udp, protocol in self.ports:
            for group in protocol.groups():
                udp.join(group, self.wifi)

    def service(self, now: int) -> bool:
        """Empty the sockets' queues. Returns whether a stream is live."""
        for udp, protocol in self.ports:
            for _ in range(12):
                received = udp.receive() if udp.ready else None
                if not received:
                    break
                if answer := protocol.take(received[0], now):
                    udp.send(answer, received[1])
        live = False
        for feed in self.feeds:
            live = feed.watch(now) or live
        return live
