"""A chain's estimated current, power and energy, reported seldom enough for a history database."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .limit import Limiter

_EAGER_MS = const(1000)
_STEADY_MS = const(10_000)


class Meter:
    current_ma = frame_rate = 0.0
    limiting = live = False
    settle_ms = 1  # This counts down to the end of a command's fade, when a reading is due.
    millijoules = dropouts = 0

    def __init__(self, supply_mv: int) -> None:
        self.supply_mv = supply_mv
        self._restart()

    def carry_on(self, earlier: "Meter | None") -> None:
        """Take over the totals of a chain that this one replaces, so that they count from boot."""
        if earlier:
            self.millijoules = earlier.millijoules
            self.dropouts = earlier.dropouts

    def _restart(self) -> None:
        self.window_ms = self.charge = 0  # The charge is in units of 0.1 mA × 1 ms.
        self.limited = False

    def sample(self, limiter: "Limiter", elapsed_ms: int, has_power: bool) -> bool:
        """Count what the chain draws now. Returns whether there is a new reading."""
        ua = limiter.drawn_ua() + limiter.idle_ua if has_power else 0
        self.charge += (ua + 50) // 100 * elapsed_ms
        self.window_ms += elapsed_ms
        self.limited = self.limited or limiter.limited()
        settled = 0 < self.settle_ms <= elapsed_ms
        self.settle_ms = max(0, self.settle_ms - elapsed_ms)
        if settled and self.window_ms < _EAGER_MS:
            self.settle_ms = 1
            return False
        if not (settled or self.window_ms >= _STEADY_MS or (self.limited and not self.limiting)):
            return False

        # After a command, the reading is the current at this moment. Otherwise it is the mean since
        # the last reading, which stays steady under an effect.
        self.current_ma = round(ua / 1000 if settled else self.charge / self.window_ms / 10, 1)
        self.limiting = limiter.limited() if settled else self.limited
        self.millijoules += (self.charge * self.supply_mv + 5_000_000) // 10_000_000
        self.frame_rate = round(limiter.take_frames() * 1000 / self.window_ms, 1)
        self._restart()
        return True
