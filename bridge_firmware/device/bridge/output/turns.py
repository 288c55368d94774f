"""Giving each running output its turn, and silencing those that an erase would garble."""

from time import ticks_add, ticks_diff, ticks_ms

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .base import Output

_LONGEST_WAIT_MS = const(200)


class Outputs:
    turn = 0
    # The last frame ended at `sent_at`, and held up the loop for `frame_ms`.
    sent_at = frame_ms = 0
    hushes = 0  # This many pieces of work need the endless chains to be silent.
    hushed_until: "int | None" = None

    def __init__(self) -> None:
        self.running: list[Output] = []

    def fill_rings(self) -> None:
        """Fill the rings in turns, since after a stall none can wait until another is full."""
        if self.hushed_until is not None and ticks_diff(ticks_ms(), self.hushed_until) >= 0:
            self.hushed_until = None
        hushed = bool(self.hushes) or self.hushed_until is not None
        room = True
        while room:
            room = False
            for output in self.running:
                room = output.fill(hushed or output.paused) or room

    def send(self, output: "Output", now: int) -> int:
        """Give one output its turn. Returns 0 if it sent a frame, or else the ms until it will."""
        wait_ms = output.send(now)
        if not wait_ms:
            self.sent_at = ticks_ms()
            self.frame_ms = ticks_diff(self.sent_at, now)
        return wait_ms

    def share_is_left(self, since: int, now: int) -> bool:
        """Return whether clients that have had the loop since then may still keep it.

        They get as long as a frame held it up, once for each chain, since each chain gives them
        more to hear about. So frames cannot keep a client waiting, however many pixels there are.
        """
        return 0 <= ticks_diff(now, since) < self.frame_ms * len(self.running)

    def send_frame(self) -> int:
        """Send the next frame that is due, in turn. Returns how long the loop may wait."""
        now = ticks_ms()
        wait_ms = _LONGEST_WAIT_MS
        for _ in self.running:
            self.turn = (self.turn + 1) % len(self.running)
            output = self.running[self.turn]
            if not output.paused:
                wait_ms = min(wait_ms, self.send(output, now))
            if not wait_ms:
                break
        return wait_ms

    def hushed(self, work: "Any", linger_ms: int = 0) -> "Any":
        """Run a generator that may erase. Endless chains go dark for it, and for a while after."""
        self.hushes += 1
        try:
            while not all(output.is_silent(ticks_ms()) for output in self.running):
                yield
            return (yield from work)
        finally:
            self.hushes -= 1
            if linger_ms:
                self.hushed_until = ticks_add(ticks_ms(), linger_ms)
