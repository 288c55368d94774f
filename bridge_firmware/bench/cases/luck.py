"""Seeded inputs that favour the edges."""

from __future__ import annotations

import random
import struct


class Luck(random.Random):
    """Draws the inputs of one case."""

    def number(self, low: int, high: int) -> int:
        """Draw an end of the range, a neighbour of a power of two, a small number, or any."""
        power = 1 << self.randint(0, (high - low).bit_length())
        near_power = power + self.randint(-1, 1)
        small = low + self.randrange(power)
        choices = (low, high, near_power, small, self.randint(low, high), self.randint(low, high))
        return min(max(self.choice(choices), low), high)

    def words(self, count: int, high: int = 65535) -> bytes:
        """Draw 16-bit words: all the highest, all alike, edges mixed, or noise."""
        pool = self.choice(
            (
                [high],
                [self.number(0, high)],
                [self.number(0, high) for _ in range(16)],
                range(high + 1),
                range(high + 1),
            )
        )
        return struct.pack(f"<{count}H", *self.choices(pool, k=count))

    def span(self, pixels: int) -> tuple[int, int, int]:
        """Draw a zone: its first word, its end, and the words in a frame that holds it."""
        first = 3 * self.choice((0, 0, 1, 33))
        end = first + 3 * pixels
        return first, end, end + 3 * self.choice((0, 2))
