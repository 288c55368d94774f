"""The work that is done for every packet of pixels, compiled to machine code for speed.

Machine code is never freed, so this module stays loaded. The subclasses `Feed` and `Ddp` add the
rest as bytecode, which can be unloaded.
"""

import micropython
from micropython import const

from ..render import live
from .reasons import OUTSIDE, UNSUPPORTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..lights.chain import Chain
    from .reasons import Outcome

SILENCE_MS = const(2500)
HOLD_MS = const(4000)  # Pixels wait this long for a sync packet.
# Without sync packets, they wait this long for the packet that ends their frame.
PATIENCE_MS = const(100)
# A packet's form says whether its channels have 16 bits, and whether it has a white channel.
WIDE = const(1)
WHITE = const(2)
NO_FORM = const(255)
# A packet's mark says that it ends its frame, or that the frame waits for a sync packet.
PUSH = const(1)
HOLD = const(2)
# KIND_MASK covers the version, reply and query bits of DDP's first byte, which equal _DATA in a
# packet of pixels. The last two are flags in that byte.
KIND_MASK = const(0xC6)
_DATA = const(0x40)
_TIMECODE = const(0x10)
_PUSH = const(0x01)


class PixelTaker:
    chain: "Chain"
    frame: bytearray
    reach: int
    pushes: bool
    admit: "Any"
    mixer: "Any"

    @micropython.native
    def take(
        self, packet: bytes, start: int, count: int, at: int, form: int, mark: int, now: int
    ) -> bool:
        """Store the part of packet[start : start + count] that falls on this chain.

        `at` is the byte of the chain at which those bytes begin. Returns whether any falls on it.
        """
        stack = self.chain.stack
        store = live.store
        # These cases are rare, so their work is kept out of the other packets' way.
        if form & WHITE or not stack.live:
            size = ((4 if form & WHITE else 3) * stack.pixels) << (form & WIDE)
            if max(at, 0) < min(at + count, size):
                store = self.mixer() if form & WHITE else store
                if not self.admit(now):
                    return True
            elif stack.live:
                count = 0
            else:
                return False
        end = store(self.frame, at, packet, start, count, form & WIDE, stack.pixels)
        if end:
            self.heard, self.silence_ms = now, SILENCE_MS
        if mark == PUSH:
            self.pushes = True
        elif mark or self.pushes or not end or end < self.reach:
            if end:
                self.patience_ms = HOLD_MS if mark else PATIENCE_MS
            return end > 0
        else:
            self.reach = end  # Without pushes, the packet that reaches furthest ends the frame.
        self.shown = stack.due = now
        return end > 0


class DdpTaker:
    feeds: "Sequence[PixelTaker]"
    forms: bytes
    take_other: "Any"

    @micropython.native
    def take(self, packet: bytes, now: int, sender: "Any" = None) -> "Outcome":
        room = len(packet) - 10
        if room < 0 or (packet[0] & KIND_MASK) != _DATA:
            return self.take_other(packet, sender)
        form = self.forms[packet[2] & 63]
        # The ids from 2 to 254 address something other than the display.
        if form == NO_FORM or 1 < packet[3] < 255:
            return UNSUPPORTED
        if packet[4]:
            return OUTSIDE
        start, push = 10, packet[0] & _PUSH
        if packet[0] & _TIMECODE:
            start, room = 14, max(room - 4, 0)
        count = (packet[8] << 8) | packet[9]
        if count > room:
            count = room
        offset = (packet[5] << 16) | (packet[6] << 8) | packet[7]
        reason = OUTSIDE if count else 0
        for feed in self.feeds:
            if feed.take(packet, start, count, offset - feed.chain.ddp_offset, form, push, now):
                reason = 0
        return reason
