"""WLED's UDP realtime formats."""

from micropython import const

from ..render.warls import scatter
from .per_packet import PUSH, WHITE
from .reasons import MALFORMED, OUTSIDE, UNSUPPORTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .feed import Feed
    from .reasons import Outcome

PORT = const(21324)
# A packet's first byte says which of these formats it has.
_STATE_SYNC = const(0)  # WLED's own devices broadcast these to each other.
_WARLS = const(1)
_DRGBW = const(3)
_DNRGB = const(4)
_DNRGBW = const(5)
_FOR_EVER = const(255)  # As the second byte, which is the timeout, this keeps the picture for ever.
# A packet with this many bytes of pixels is probably followed by another.
_FULL_BYTES = const(1440)


def _take_warls(feed: "Feed", packet: bytes, now: int) -> bool:
    first, pixels = feed.chain.stream["wled"], feed.chain.stack.pixels
    concerns = scatter(feed.frame, packet, len(packet), first, pixels, 0) > 0
    if concerns and feed.admit(now):
        scatter(feed.frame, packet, len(packet), first, pixels, 1)
        feed.show(now)
    return concerns


def _take_run(feed: "Feed", packet: bytes, start: int, now: int) -> bool:
    width = 4 if packet[0] in (_DRGBW, _DNRGBW) else 3
    first = (packet[2] << 8) | packet[3] if packet[0] >= _DNRGB else 0
    at, count = (first - feed.chain.stream["wled"]) * width, len(packet) - start
    size = feed.chain.stack.pixels * width
    if at >= size:
        return False  # An earlier packet has covered this chain, and shown its frame.
    # Nothing marks a frame's end, and a long chain has no time to show each of its packets.
    goes_on = packet[0] >= _DNRGB and count >= _FULL_BYTES
    mark = 0 if goes_on and at + count < size else PUSH
    return feed.take(packet, start, count, at, WHITE if width == 4 else 0, mark, now)


class Wled:
    def __init__(self, feeds: "list[Feed]") -> None:
        self.feeds = feeds

    def take(self, packet: bytes, now: int, sender: "Any") -> "Outcome":
        if len(packet) < 2:
            return MALFORMED
        kind, timeout_s = packet[0], packet[1]
        if not _WARLS <= kind <= _DNRGBW:
            return 0 if kind == _STATE_SYNC else UNSUPPORTED
        start = 4 if kind >= _DNRGB else 2
        if timeout_s and len(packet) < start:
            return MALFORMED
        silence_ms = 0 if timeout_s == _FOR_EVER else 1000 * timeout_s
        reason = OUTSIDE if timeout_s and len(packet) > start else 0
        for feed in self.feeds:
            if not timeout_s:
                feed.stop(now)
            # A sender that sends only changes uses an empty packet to say that it is still there.
            elif len(packet) == start:
                feed.heard, feed.silence_ms = now, silence_ms
            elif (
                _take_warls(feed, packet, now)
                if kind == _WARLS
                else _take_run(feed, packet, start, now)
            ):
                feed.silence_ms, reason = silence_ms, 0
        return reason
