"""The current limit, for one chain and for a supply that several share."""

from time import ticks_diff

import micropython

from . import quantise
from .layer import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain


@micropython.viper
def _ratio(part: int, whole: int) -> int:
    """Return part / whole × 32768, never rounded up. `part` is less than `whole`."""
    while part > 32767:
        part >>= 1
        whole = whole + 1 >> 1
    return (part << 15) // whole


class Limiter:
    """Puts a chain's frames on its wire. Currents are in microamps above the idle current."""

    def __init__(self, profile: "dict[str, Any]") -> None:
        pixels = profile["pixels"]
        pixel_ua = sum(profile["channel_ua"])
        self.settings = quantise.settings(profile)
        self.idle_ua = profile["idle_ua"] * pixels
        self.headroom_ua = profile["budget_ma"] * 1000 - self.idle_ua
        # Aiming lower by what rounding is likely to add saves quantising a frame twice.
        self.margin_ua = 8
        self.quantise = quantise.to_16_bits
        if profile["bits"] == 8:
            steps = int(pixels**0.5) + 1 if profile["dither"] else pixels // 2 + 1
            self.margin_ua += steps * pixel_ua // 255
            self.quantise = quantise.to_8_bits
        self.white_ua = pixels * pixel_ua
        self.wanted_ua = self.drawn_ua = 0
        self.limited = False

    def measure(self, frame: bytearray) -> None:
        self.wanted_ua = quantise.demand(frame, self.settings)

    def wire_ua(self, data: bytes, most_bytes: int) -> int:
        """Return what the chain would draw if it took these bytes for colours."""
        size = 1 if self.quantise is quantise.to_8_bits else 2
        return quantise.bytes_ua(data, min(len(data), most_bytes), size, self.settings)

    def encode(self, frame: bytearray, wire: bytearray, allowed_ua: int) -> None:
        """Write the measured frame, all channels dimmed alike until its bytes are within limits."""
        if allowed_ua >= self.white_ua:
            self.drawn_ua = self.quantise(frame, wire, self.settings, FULL)
            self.limited = False
            return
        wanted = self.wanted_ua
        margin = min(self.margin_ua, allowed_ua >> 3) + 1
        while True:
            target = max(0, allowed_ua - margin)
            self.limited = wanted > target
            scale = _ratio(target, wanted) if self.limited else FULL
            self.drawn_ua = self.quantise(frame, wire, self.settings, scale)
            if self.drawn_ua <= allowed_ua:
                return
            margin += margin + self.drawn_ua - allowed_ua


class Supply:
    """A budget for all chains together, shared in proportion to what they want.

    Chains are sent one after another, so a chain gets more only once the others have let go of it.
    """

    def __init__(self, chains: "list[Chain]", budget_ma: int) -> None:
        self.chains = chains
        self.headroom_ua = budget_ma * 1000 - sum(chain.limiter.idle_ua for chain in chains)
        self.share = FULL
        # By chain: the most that its LEDs may be drawing, the most rendered since a time, that time.
        self.held = {chain: [chain.limiter.drawn_ua] * 2 + [chain.due] for chain in chains}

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
        free = self.free_ua(chain)
        total = 0
        for other in self.chains:
            total += min(other.limiter.wanted_ua, other.limiter.headroom_ua)
        share = _ratio(self.headroom_ua, total) if total > self.headroom_ua else FULL
        if share != self.share:
            self.share = share
            for other in self.chains:
                other.touch(now)

        wanted = min(limiter.wanted_ua, limiter.headroom_ua)
        fair = (wanted >> 15) * share + ((wanted & 32767) * share >> 15)
        allowed = limiter.headroom_ua if share == FULL else fair
        limiter.encode(chain.frame, chain.wire, max(0, min(allowed, free)))

        # Frames that wait in a DMA ring count until they have been shown.
        drawn = max(limiter.drawn_ua, chain.output.pattern_ua)
        held = self.held[chain]
        held[0] = max(held[0], drawn)
        held[1] = max(held[1], drawn)
        latency = chain.output.latency_ms
        if ticks_diff(now, held[2]) >= latency:
            held[0] = held[1] if latency else drawn
            held[1] = drawn
            held[2] = now
        return held[0] > drawn or free < fair
