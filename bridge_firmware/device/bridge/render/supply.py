"""The current limit of a supply that several chains share."""

from time import ticks_diff

from .colour import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..output.base import Output
    from .limit import Limiter


class Supply:
    """A budget for all chains together, shared in proportion to what they want.

    Chains are sent one after another, so a chain gets more only once the others have let go of it.
    """

    def __init__(self, shares: "list[Share]", budget_ma: int) -> None:
        self.shares = shares
        self.fraction = FULL  # Each chain gets this fraction of the current that it wants.
        self.headroom_ua = budget_ma * 1000 - sum(share.limiter.idle_ua for share in shares)
        for share in shares:
            share.supply = self

    def divide(self, now: int) -> None:
        total = 0
        for share in self.shares:
            total += share.wanted_ua
        fraction = FULL
        if total > self.headroom_ua:
            part = self.headroom_ua
            # Halving both keeps the product a small integer, and never rounds the fraction up.
            while part > 32767:
                part >>= 1
                total = (total + 1) >> 1
            fraction = (part << 15) // total
        if fraction != self.fraction:
            self.fraction = fraction
            for share in self.shares:
                share.touch(now)


class Share:
    """One chain's part of a supply. `touch` asks the chain for a frame."""

    supply: Supply

    def __init__(
        self, limiter: "Limiter", output: "Output", touch: "Callable[[int], None]", now: int
    ) -> None:
        self.limiter = limiter
        self.output = output
        self.touch = touch
        self.wanted_ua = 0
        # This is true while the other chains still hold some of this one's fair share.
        self.is_short = False
        # These are the most that its LEDs may be drawing now, and the same before the last frame.
        self.held_ua = self.held_before_ua = limiter.drawn_ua()
        # This is the highest current of the frames since the tick `peak_since`. A frame that waits
        # in a ring counts until it has been shown.
        self.peak_ua = self.held_ua
        self.peak_since = now
        self.peak_frames = 0

    def retire(self) -> None:
        """Leave the supply. The LEDs may go on showing their last frame."""
        self.supply.shares.remove(self)
        self.supply.headroom_ua = max(0, self.supply.headroom_ua - self.held_ua)

    def take_back(self) -> None:
        """Note that the last frame was lost, so that the LEDs still show the one before."""
        self.held_ua = max(self.held_ua, self.held_before_ua)

    def free_ua(self) -> int:
        """Return what the other chains leave for this one."""
        free = self.supply.headroom_ua + self.held_ua
        for share in self.supply.shares:
            free -= share.held_ua
        return free

    def allow(self, wanted_ua: int, now: int) -> int:
        """Ask for a current, and return what the chain may draw now."""
        headroom_ua = self.limiter.headroom_ua
        self.wanted_ua = wanted = min(wanted_ua, headroom_ua)
        self.supply.divide(now)
        fraction, free = self.supply.fraction, self.free_ua()
        fair = (wanted >> 15) * fraction + (((wanted & 32767) * fraction) >> 15)
        self.is_short = free < fair
        return max(0, min(headroom_ua if fraction == FULL else fair, free))

    def encode(self, now: int) -> bool:
        """Encode the frame within this share. Returns whether it needs another frame soon."""
        limiter = self.limiter
        wanted_ua = max(limiter.undimmed_ua, limiter.measure_ua(0, limiter.end))
        limiter.encode(self.allow(wanted_ua, now))

        drawn = max(limiter.drawn_ua(), self.output.pattern_ua)
        self.held_before_ua = self.held_ua
        self.held_ua = max(self.held_ua, drawn)
        self.peak_ua = max(self.peak_ua, drawn)
        self.peak_frames += 1
        latency_ms, frames = self.output.latency_ms, self.output.latency_frames
        if ticks_diff(now, self.peak_since) >= latency_ms and self.peak_frames >= frames:
            self.peak_frames = 0
            self.held_ua = self.peak_ua if latency_ms else drawn
            self.peak_ua = drawn
            self.peak_since = now
        return self.held_ua > drawn or self.is_short
