"""Reading Art-Net's packets."""

from time import ticks_diff

from micropython import const

from .artnet_discovery import replies
from .per_packet import HOLD, HOLD_MS
from .reasons import MALFORMED, OUTSIDE, UNSUPPORTED
from .universes import Source, Universes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..net.wifi import Wifi
    from .feed import Feed
    from .reasons import Outcome

PORT = const(6454)
_SILENCE_MS = const(5000)  # A sender may repeat a still picture only every 4 s.
_POLL = const(0x2000)
_DMX = const(0x5000)
_OTHER_START_CODE = const(0x5100)
_SYNC = const(0x5200)
# These are the offsets of a packet's fields.
_OPCODE = const(8)
_SEQUENCE = const(12)
_UNIVERSE = const(14)
_COUNT = const(16)
_LEVELS = const(18)


class ArtNet:
    def __init__(self, feeds: "list[Feed]", wifi: "Wifi") -> None:
        self.feeds = feeds
        self.wifi = wifi
        self.patches = [Universes(feed, feed.chain.stream["artnet"], _SILENCE_MS) for feed in feeds]
        # For each chain, this has the sender and the tick of the last sync packet.
        self.syncs: dict[Universes, tuple[str, int]] = {}

    def take(self, packet: bytes, now: int, sender: "Any") -> "Outcome":
        if len(packet) < _SEQUENCE or packet[:_OPCODE] != b"Art-Net\0":
            return MALFORMED
        opcode = packet[_OPCODE] | (packet[_OPCODE + 1] << 8)
        if opcode == _DMX:
            return self._take_levels(packet, now, sender[0])
        if opcode == _POLL:
            return replies(packet, self.patches, self.wifi, (sender[0], PORT))
        if opcode == _SYNC:
            self._sync(now, sender[0])
        return UNSUPPORTED if opcode == _OTHER_START_CODE else 0

    def _sync(self, now: int, address: str) -> None:
        """Show the waiting frames. A chain with a stream heeds only that stream's sender."""
        for patch in self.patches:
            is_sender = any(source.sender == address for source in patch.sources.values())
            if is_sender or not patch.feed.running:
                self.syncs[patch] = address, now
                patch.feed.show(now)

    def _take_levels(self, packet: bytes, now: int, address: str) -> int:
        if len(packet) < _LEVELS:
            return MALFORMED
        universe = packet[_UNIVERSE] | (packet[_UNIVERSE + 1] << 8)
        count = (packet[_COUNT] << 8) | packet[_COUNT + 1]
        source = Source(address, 0, packet[_SEQUENCE] or None, now)
        reason = OUTSIDE
        for patch in self.patches:
            if universe in patch.numbers:
                syncer, synced = self.syncs.get(patch, ("", 0))
                mark = HOLD if syncer == address and 0 <= ticks_diff(now, synced) < HOLD_MS else 0
                is_admitted = patch.admits(universe, source, True)
                if not is_admitted or patch.take(universe, packet, _LEVELS, count, mark, now):
                    reason = 0
        return reason
