"""DDP and E1.31: pixels from the network, straight into the frames of chains that allow it."""

import json
from array import array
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
def _store(
    frame: ptr8, at: int, packet: ptr8, start: int, count: int, wide: int, pixels: int
) -> int:
    """Put `count` bytes from packet[start] at byte `at` of a chain's data, 8 or 16 bits wide.

    What falls outside the chain is left out. Returns the byte after the last one stored, or 0.
    The frame is little-endian and the network is not; an 8-bit value n becomes 257 × n.
    """
    end = at + count if at + count < 3 * pixels << wide else 3 * pixels << wide
    start -= at
    if at < 0:
        at = 0
    if at >= end:
        return 0
    while at < end:
        if wide:
            frame[at ^ 1] = packet[start + at]
        else:
            frame[at << 1] = packet[start + at]
            frame[(at << 1) + 1] = packet[start + at]
        at += 1
    return end


@micropython.viper
def _read_ddp(header: ptr32, packet: ptr8, size: int) -> bool:
    """If a packet has pixels for us, put its data's start, count, offset, width and push flag."""
    if size < 10 or packet[0] & 0xC6 != 0x40 or packet[4] != 0:
        return False
    if packet[3] > 1 and packet[3] < 255:
        return False
    # Senders that leave the type open, or predate it, mean 8-bit RGB.
    kind = packet[2]
    if kind > 1 and kind != 0x0B and kind != 0x0C and kind != 0x80:
        return False
    start = 14 if packet[0] & 0x10 else 10
    count = packet[8] << 8 | packet[9]
    header[0] = start
    header[1] = count if start + count <= size else (size - start if size > start else 0)
    header[2] = packet[5] << 16 | packet[6] << 8 | packet[7]
    header[3] = 1 if kind == 0x0C else 0
    header[4] = packet[0] & 1
    return True


class Feed:
    """One chain's stream."""

    def __init__(self, chain: "Chain") -> None:
        self.chain = chain
        self.heard = self.shown = self.reach = 0
        self.pushes = False
        # By universe: the sender's id, its priority, its last sequence number, and when that came.
        self.sources: dict[int, tuple[bytes, int, int, int]] = {}

    def _go_live(self, at: int, count: int, wide: int, now: int) -> bool:
        chain = self.chain
        if not (chain.is_on() and max(at, 0) < min(at + count, 3 * chain.pixels << wide)):
            return False
        fill(chain.frame, 0, 3 * chain.pixels, 3, 0, 0, 0)
        chain.live = True
        self.reach = 0
        self.shown = now
        self.pushes = False
        return True

    @micropython.native
    def take(
        self, packet: bytes, start: int, count: int, at: int, wide: int, push: int, now: int
    ) -> None:
        """Take the part of packet[start : start + count] that falls on this chain."""
        chain = self.chain
        if not (chain.live or self._go_live(at, count, wide, now)):
            return
        end = _store(chain.frame, at, packet, start, count, wide, chain.pixels)
        if end:
            self.heard = now
        if push:
            self.pushes = True
        elif self.pushes or not end or end < self.reach:
            return
        else:
            self.reach = end  # without pushes, the packet that reaches furthest ends the frame
        self.shown = chain.due = now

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
        self.feeds = [Feed(chain) for chain in chains if chain.ddp_offset >= 0 or chain.universe]
        self.ddp_feeds = [(f, f.chain.ddp_offset) for f in self.feeds if f.chain.ddp_offset >= 0]
        self.header = array("i", range(5))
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
            if self.e131 and first:
                for universe in range(first, first + (feed.chain.pixels + 169) // 170):
                    group = bytes((239, 255, universe >> 8, universe & 255))
                    self.e131.join(group, self.wifi)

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
                elif (
                    ticks_diff(feed.heard, feed.shown) > 0
                    and ticks_diff(now, feed.shown) >= _PATIENCE_MS
                ):
                    feed.shown = feed.chain.due = now
        return live

    @micropython.native
    def on_ddp(self, packet: bytes, now: int) -> "bytes | None":
        """Take a packet, and return the answer if it was a query."""
        header = self.header
        if not _read_ddp(header, packet, len(packet)):
            return self._describe(packet)
        start, count, offset, wide, push = header
        for feed, first in self.ddp_feeds:
            feed.take(packet, start, count, offset - first, wide, push, now)
        return None

    def _describe(self, packet: bytes) -> "bytes | None":
        """Answer the discovery that xLights does."""
        if len(packet) < 10 or packet[0] & 0xC6 != 0x42 or packet[3] not in (250, 251):
            return None
        target = packet[3]
        if target == 251:
            about = {"man": "Brighttek", "mod": self.wifi.name, "mac": self.wifi.mac, "push": True}
            text = json.dumps({"status": about})
        else:
            chains = [feed.chain for feed, _ in self.ddp_feeds]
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
                    feed.take(packet, 126, count, at, 0, 0, now)
