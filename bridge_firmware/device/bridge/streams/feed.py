"""One chain's stream, whatever its protocol: when it starts, shows a frame and ends."""

from time import ticks_diff

from micropython import const

from ..render import live

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain

SILENCE_MS = const(2500)
_PATIENCE_MS = const(100)  # how long data waits for the packet that ends its frame


class Feed:
    heard = shown = 0  # ticks
    reach = 0  # the byte after the furthest one that has come
    pushes = False  # whether the sender marks the ends of its frames

    def __init__(self, chain: "Chain") -> None:
        self.chain = chain

    def _begin(self, at: int, count: int, wide: int, now: int) -> bool:
        if not (self.chain.is_on() and live.overlaps(self.chain.stack, at, count, wide)):
            return False
        live.begin(self.chain.stack)
        self.reach = 0
        self.shown = now
        self.pushes = False
        return True

    def take(
        self, packet: bytes, start: int, count: int, at: int, wide: int, push: int, now: int
    ) -> None:
        """Take the part of packet[start : start + count] that falls on this chain."""
        stack = self.chain.stack
        if not (stack.live or self._begin(at, count, wide, now)):
            return
        end = live.store(stack.frame, at, packet, start, count, wide, stack.pixels)
        if end:
            self.heard = now
        if push:
            self.pushes = True
        elif self.pushes or not end or end < self.reach:
            return
        else:
            self.reach = end  # without pushes, the packet that reaches furthest ends the frame
        self.shown = stack.due = now

    def stop(self, now: int) -> None:
        self.chain.stack.end_stream(self.chain.transition_ms, now)

    def watch(self, now: int) -> bool:
        """End a silent stream, or show a frame whose end never came. Returns whether it is live."""
        stack = self.chain.stack
        if not stack.live:
            return False
        if ticks_diff(now, self.heard) >= SILENCE_MS:
            self.stop(now)
        elif ticks_diff(self.heard, self.shown) > 0 and ticks_diff(now, self.shown) >= _PATIENCE_MS:
            self.shown = stack.due = now
        return True
