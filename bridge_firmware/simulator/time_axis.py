"""One true time for several boards, so that what their LEDs show can be compared."""

import asyncio
import time
from collections.abc import Awaitable, Callable

_STEP_MS = 20_000  # Skips go in steps, between which clients can answer pings.


class TimeAxis:
    """The host's monotonic clock, plus all that was skipped.

    A board on it answers no sooner than that time, and makes up for any lag.
    """

    def __init__(self) -> None:
        # Each of these functions makes one board catch up.
        self.followers: list[Callable[[], Awaitable[None]]] = []
        self.skipped_ms = 0
        self._origin_ns = time.monotonic_ns()

    def host_ns(self, time_ns: int) -> int:
        """Return what the host's clock reads at a time, if no more is skipped."""
        return self._origin_ns + time_ns - self.skipped_ms * 1_000_000

    @property
    def now_ns(self) -> int:
        return time.monotonic_ns() - self.host_ns(0)

    async def skip(self, seconds: float) -> None:
        """Move all boards ahead. A long way is crossed at one frame in two seconds."""
        left_ms = round(seconds * 1000)
        while left_ms > 0:
            step_ms = min(left_ms, _STEP_MS)
            left_ms -= step_ms
            self.skipped_ms += step_ms
            await asyncio.gather(*(follow() for follow in self.followers))
