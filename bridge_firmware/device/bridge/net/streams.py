"""DDP and E1.31: pixels from the network, straight into the frames of chains that allow it."""

import json
from time import ticks_diff

import micropython
from micropython import const

from ..lights.control import end_stream
from ..render.paint import fill
from .udp import Udp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain
    from .poller import Poller
    from .wifi import Wifi

_SILENCE_MS = const(2500)
_PATIENCE_MS = const(100)  # how long data waits for the packet that ends its frame
_UNIVERSE_BYTES = const(510)


@micropython.viper
def _store(frame: ptr8, at: int, packet: ptr8, start: int, count: int, wide: int) -> object:
    """Put `count` bytes from packet[start] at byte `at` of the chain's data, 8 or 16 bits wide.

    The frame is little-endian and the network is not. An 8-bit value n becomes 257 × n.
    """
    count += start
    while start < count:
        if wide:
            frame[at ^ 1] = packet[start]
        else:
            frame[at << 1] = packet[start]
            frame[(at << 1) + 1] = packet[start]
        at += 1
        start += 1


class Feed:
    """One chain's stream."""

    heard = waiting_since = reach = 0
    waiting = pushes = False

    def __init__(self, chain: "Chain") -> None:
        self.chain = chain
        # By universe: the sender's id, its priority, its last sequence number, and when that came.
        self.sources: dict[int, tuple[bytes, int, int, int]] = {}

    def take(self, packet: bytes, start: int, count: int, at: int, wide: bool, now: int) -> None:
        """Take the part of packet[start : start + count] that falls on this chain."""
        chain = self.chain
        skip = max(0, -at)
        end = min(at + count, 3 * chain.pixels << wide)
        if end <= at + skip or not chain.is_on():
            return
        if not chain.live:
            chain.live = True
            fill(chain.frame, 0, 3 * chain.pixels, 3, 0, 0, 0)
            self.reach = 0
            self.pushes = False
        _store(chain.frame, at + skip, packet, start + skip, end - at - skip, wide)
        self.heard = now
        if not self.waiting:
            self.waiting = True
            self.waiting_since = now
        # Without a push, the packet that reaches furthest ends the frame.
        if end >= self.reach and not self.pushes:
            self.reach = end
            self.show(now)

    def show(self, now: int) -> None:
        if self.waiting:
            self.waiting = False
            self.chain.touch(now)

    def stop(self, now: int) -> None:
        if self.chain.live:
            end_stream(self.chain, self.chain.transition_ms, now)

    def admits(self, universe: int, packet: bytes, now: int) -> bool:
        """Apply E1.31's rules on priority and order. Among equals, the first sender stays."""
        sender, priority, sequence = packet[22:38], packet[108], packet[111]
        last = self.sources.get(universe)
        if last and 0 <= ticks_diff(now, last[3]) < _SILENCE_MS:
            if sender != last[0] and priority <= last[1]:
                return False
            if sender == last[0] and (last[2] - sequence) & 255 < 20:
                return False
        self.sources[universe] = (sender, priority, sequence, now)
        return True


class Streams:
    """Holds a port open only while some chain wants its protocol."""

    def __init__(self, poller: "Poller", wifi: "Wifi", chains: "list[Chain]") -> None:
        self.wifi = wifi
        self.ddp_feeds = [Feed(chain) for chain in chains if chain.ddp_offset >= 0]
        self.feeds = self.ddp_feeds + [
            Feed(chain) for chain in chains if chain.universe and chain.ddp_offset < 0
        ]
        self.ddp = Udp(poller, 4048) if self.ddp_feeds else None
        self.e131 = Udp(poller, 5568) if any(chain.universe for chain in chains) else None
        self.join()

    def close(self, now: int) -> None:
        for udp in (self.ddp, self.e131):
            if udp:
                udp.close()
        for feed in self.feeds:
            feed.stop(now)

    def join(self) -> None:
        for feed in self.feeds:
            first = feed.chain.universe
            if self.e131 and first and self.wifi.address:
                for universe in range(first, first + (feed.chain.pixels + 169) // 170):
                    group = bytes((239, 255, universe >> 8, universe & 255))
                    self.e131.join(group, self.wifi.address)

    def service(self, now: int) -> bool:
        """Empty the sockets' queues. Returns whether a stream is live."""
        for _ in range(16):
            if self.ddp and self.ddp.ready and (received := self.ddp.receive()):
                answer = self.on_ddp(received[0], now)
                if answer:
                    self.ddp.send(answer, received[1])
            elif self.e131 and self.e131.ready and (received := self.e131.receive()):
                self.on_e131(received[0], now)
            else:
                break
        live = False
        for feed in self.feeds:
            if feed.chain.live:
                live = True
                if ticks_diff(now, feed.heard) >= _SILENCE_MS:
                    feed.stop(now)
                elif ticks_diff(now, feed.waiting_since) >= _PATIENCE_MS:
                    feed.show(now)
        return live

    def on_ddp(self, packet: bytes, now: int) -> "bytes | None":
        """Take a packet, and return the answer if it was a query."""
        if len(packet) < 10 or packet[0] & 0xC4 != 0x40:
            return None
        flags, kind, target = packet[0], packet[2], packet[3]
        if flags & 2:
            return self._describe(target) if target in (250, 251) else None
        # Senders that leave the type open, or predate it, mean 8-bit RGB.
        if target not in (0, 1, 255) or kind not in (0, 1, 0x0B, 0x0C, 0x80) or packet[4]:
            return None
        start = 14 if flags & 0x10 else 10
        offset = packet[5] << 16 | packet[6] << 8 | packet[7]
        count = min(packet[8] << 8 | packet[9], len(packet) - start)
        for feed in self.ddp_feeds:
            feed.take(packet, start, count, offset - feed.chain.ddp_offset, kind == 0x0C, now)
            if flags & 1:
                feed.pushes = True
                feed.show(now)
        return None

    def _describe(self, target: int) -> bytes:
        """Answer the discovery that xLights does."""
        if target == 251:
            about = {"man": "Brighttek", "mod": self.wifi.name, "mac": self.wifi.mac, "push": True}
            text = json.dumps({"status": about})
        else:
            chains = [feed.chain for feed in self.ddp_feeds]
            ports = [{"port": c.pin, "l": c.pixels, "ss": c.ddp_offset // 3} for c in chains]
            text = json.dumps({"config": {"ip": self.wifi.address, "ports": ports}})
        header = bytes((0x45, 0, 0, target, 0, 0, 0, 0, len(text) >> 8, len(text) & 255))
        return header + text.encode()

    def on_e131(self, packet: bytes, now: int) -> None:
        if len(packet) < 126 or packet[4:16] != b"ASC-E1.17\0\0\0":
            return
        options = packet[112]
        # Only data packets, with levels (start code 0), that are not a preview.
        if packet[21] != 4 or packet[43] != 2 or packet[125] or options & 0x80:
            return
        universe = packet[113] << 8 | packet[114]
        count = min((packet[123] << 8 | packet[124]) - 1, len(packet) - 126, _UNIVERSE_BYTES)
        for feed in self.feeds:
            first = feed.chain.universe
            at = (universe - first) * _UNIVERSE_BYTES
            if first and 0 <= at < 3 * feed.chain.pixels and feed.admits(universe, packet, now):
                if options & 0x40:
                    del feed.sources[universe]
                    if not feed.sources:
                        feed.stop(now)
                else:
                    feed.take(packet, 126, count, at, False, now)
