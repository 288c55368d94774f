"""Holds a port open for each protocol that some chain accepts, and passes its packets on."""

from time import ticks_diff, ticks_ms

from micropython import const

from ..net.udp import Udp
from .feed import Feed
from .reasons import NO_MEMORY, OTHER_SENDER, TURNED_OFF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..lights.chain import Chain
    from ..net.poller import Poller
    from ..net.wifi import Wifi

# A reason is reported for this long after its packet, which is more than any sender pauses.
_REASON_MS = const(5000)


class Receiver:
    """The open ports, each with its protocol.

    A protocol has its chains' `feeds`, and `take(packet, now, sender)`, which returns an Outcome.
    """

    multicast: "Any" = None

    def __init__(self, poller: "Poller", wifi: "Wifi", chains: "list[Chain]") -> None:
        self.wifi = wifi
        self.feeds = [Feed(chain) for chain in chains if chain.takes_streams]
        protocols: list[tuple[int, Any]] = []
        if feeds := [feed for feed in self.feeds if feed.chain.ddp_offset >= 0]:
            from . import ddp

            protocols.append((ddp.PORT, ddp.Ddp(feeds, wifi)))
        if feeds := [feed for feed in self.feeds if feed.chain.universe]:
            from . import e131

            self.multicast = e131.E131(feeds)
            protocols.append((e131.PORT, self.multicast))
        if feeds := [feed for feed in self.feeds if "artnet" in feed.chain.stream]:
            from . import artnet

            protocols.append((artnet.PORT, artnet.ArtNet(feeds, wifi)))
        if feeds := [feed for feed in self.feeds if "wled" in feed.chain.stream]:
            from . import wled

            protocols.append((wled.PORT, wled.Wled(feeds)))
        self.ports: list[tuple[Udp, Any]] = []
        try:
            for port, protocol in protocols:
                self.ports.append((Udp(poller, port), protocol))
        except OSError:
            self.close(ticks_ms())
            raise
        for feed in self.feeds:
            # A stream that the user has turned off stays off through a change of layout.
            if feed.chain.reason == TURNED_OFF:
                feed.running, feed.heard = True, ticks_ms()
                feed.refuse(TURNED_OFF, feed.heard)
        self.join()

    def close(self, now: int) -> None:
        for udp, _ in self.ports:
            udp.close()
        for feed in self.feeds:
            feed.stop(now)

    def join(self) -> None:
        for udp, protocol in self.ports:
            if protocol is self.multicast:
                for group in protocol.groups():
                    udp.join(group, self.wifi)

    def service(self, now: int) -> bool:
        """Empty the sockets' queues. Returns whether a stream is live."""
        for udp, protocol in self.ports:
            for _ in range(12):
                received = udp.receive() if udp.ready else None
                if not received:
                    break
                try:
                    outcome = protocol.take(received[0], now, received[1])
                except MemoryError:
                    outcome = NO_MEMORY
                received = None  # This lets the next datagram reuse its memory.
                if not isinstance(outcome, int):
                    for answer, to in outcome:
                        udp.send(answer, to)
                elif outcome:
                    for feed in protocol.feeds:
                        feed.refuse(outcome, now)
        live = False
        for feed in self.feeds:
            live = feed.watch(now) or live
        return live

    def news(self, now: int) -> "Iterator[Chain]":
        """Yield the chains whose reason has changed since this was last called."""
        for feed in self.feeds:
            has_shown = feed.chain.stack.live and ticks_diff(feed.heard, feed.refused) >= 0
            is_old = ticks_diff(now, feed.refused) >= _REASON_MS
            if is_old or (has_shown and feed.reason < OTHER_SENDER):
                feed.reason = 0
            if feed.reason != feed.chain.reason:
                feed.chain.reason = feed.reason
                yield feed.chain
