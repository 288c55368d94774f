"""One chain's stream, whatever its protocol: when it starts, shows a frame and ends."""

from time import ticks_diff

from micropython import const

from ..lights.report import report
from ..render import live
from ..small import heap
from .per_packet import PATIENCE_MS, SILENCE_MS, PixelTaker
from .reasons import LIGHT_OFF, OTHER_SENDER, TURNED_OFF

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain

_RECENT_MS = const(1500)  # Senders repeat a still picture about once a second.
_MIXING_BYTES = const(1500)


class Feed(PixelTaker):
    # These are the ticks of the last packet, the last frame and the last refusal.
    heard = shown = refused = 0
    reach = 0  # This is the end of the packet that has reached furthest along the chain.
    pushes = False  # This says whether the sender marks the ends of its frames.
    # This is true from a stream's first frame until its sender stops, even if the light goes off.
    running = False
    silence_ms = SILENCE_MS  # A silence of this length ends the stream. With 0, it never ends.
    patience_ms = PATIENCE_MS
    reason = 0
    mix: "Any" = None

    def __init__(self, chain: "Chain") -> None:
        self.chain = chain
        stack = chain.stack
        self.frame = stack.dimmed.frame if stack.dimmed else stack.frame

    def refuse(self, reason: int, now: int) -> None:
        """Note why a packet is dropped, unless a more important reason was noted just now."""
        counts = self.chain.stack.live
        if reason < OTHER_SENDER:
            counts = not counts or ticks_diff(now, self.heard) >= _RECENT_MS
        if counts and (reason >= self.reason or ticks_diff(now, self.refused) >= _RECENT_MS):
            self.reason, self.refused = reason, now

    def admit(self, now: int) -> bool:
        """Note that pixels have come, and return whether they may go into `frame`."""
        chain = self.chain
        self.heard, self.silence_ms = now, SILENCE_MS
        if not chain.stack.live:
            if not chain.is_on():
                if self.running or not chain.stream.get("wakes"):
                    self.refuse(TURNED_OFF if self.running else LIGHT_OFF, now)
                    return False
                chain.base.woken = report(chain.lights, chain.base).brightness
                chain.show(0, now)
            live.begin(chain.stack, self.frame)
            self.running, self.pushes, self.reach, self.shown = True, False, 0, now
        return True

    def mixer(self) -> "Any":
        if not self.mix:
            heap.need(_MIXING_BYTES)
            from ..render.rgbw import mix_in

            self.mix = mix_in
        return self.mix

    def show(self, now: int) -> None:
        if self.chain.stack.live:
            self.shown = self.chain.stack.due = now

    def stop(self, now: int) -> None:
        self.running = False
        self.chain.base.woken = 0
        self.chain.stack.end_stream(self.chain.transition_ms, now)

    def watch(self, now: int) -> bool:
        """End a silent stream, or show a frame whose end never came. Returns whether it is live."""
        if not self.running:
            return False
        is_live = self.chain.stack.live
        silence_ms = self.silence_ms if is_live else self.silence_ms or SILENCE_MS
        is_waiting = ticks_diff(self.heard, self.shown) > 0
        if 0 < silence_ms <= ticks_diff(now, self.heard):
            self.stop(now)
        elif is_waiting and ticks_diff(now, self.shown) >= self.patience_ms:
            self.show(now)
        return is_live
