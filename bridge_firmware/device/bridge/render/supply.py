"""The current limit of a supply that several chains share."""

from time import ticks_diff

from .layer import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain


class Supply:
    """A budget for all chains together, shared in proportion to what they want.

    Chains are sent one after another, so a chain gets more only once the others have let go of it.
    """

    def __init__(self, chains: "list[Chain]", budget_ma: int) -> None:
        self.chains = chains[:]
        self.headroom_ua = budget_ma * 1000 - sum(chain.limiter.idle_ua for chain in chains)
        self.share = FULL
        # By chain: the most that its LEDs may draw now, the most rendered since a time, that time,
        # and the first of these before the last frame.
        self.held: dict[Chain, list[int]] = {}
        for chain in chains:
            fresh = [chain.limiter.drawn_ua()] * 2 + [chain.due, 0]
            self.held[chain] = chain.supply.held[chain] if chain.supply else fresh

    def retire(self, chain: "Chain") -> None:
        """Let go of a chain that is stopped. Its LEDs may go on showing their last frame."""
        self.chains.remove(chain)
        self.headroom_ua = max(0, self.headroom_ua - self.held.pop(chain)[0])

    def take_back(self, chain: "Chain") -> None:
        """The last frame was lost, so the LEDs still show the one before."""
        held = self.held[chain]
        held[0] = max(held[0], held[3])

    def free_ua(self, chain: "Chain") -> int:
        """Return what the other chains leave for this one."""
        free = self.headroom_ua
        for other in self.chains:
            if other is not chain:
                free -= self.held[other][0]
        return free

    def encode(self, chain: "Chain", now: int) -> bool:
        """Encode a chain's frame within its share. Returns whether it needs another frame soon."""
        limiter = chain.limiter
        limiter.encode(-1)
        free = self.free_ua(chain)
        total = 0
        for other in self.chains:
            total += min(other.limiter.wanted_ua(), other.limiter.headroom_ua)
        share = FULL
        if total > self.headroom_ua:
            part = self.headroom_ua
            while part > 32767:  # keeps the product a small integer, and never rounds up
                part >>= 1
                total = total + 1 >> 1
            share = (part << 15) // total
        if share != self.share:
            self.share = share
            for other in self.chains:
                other.touch(now)

        wanted = min(limiter.wanted_ua(), limiter.headroom_ua)
        fair = (wanted >> 15) * share + ((wanted & 32767) * share >> 15)
        allowed = limiter.headroom_ua if share == FULL else fair
        limiter.encode(max(0, min(allowed, free)))

        # Frames that wait in a DMA ring count until they have been shown.
        drawn = max(limiter.drawn_ua(), chain.output.pattern_ua)
        held = self.held[chain]
        held[3] = held[0]
        held[0] = max(held[0], drawn)
        held[1] = max(held[1], drawn)
        latency = chain.output.latency_ms
        if ticks_diff(now, held[2]) >= latency:
            held[0] = held[1] if latency else drawn
            held[1] = drawn
            held[2] = now
        return held[0] > drawn or free < fair
