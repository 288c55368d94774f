"""This runs on MicroPython, and renders frames between two calls of a function that marks them.

Callgrind splits its counts at that function. The hardware does nothing here, so that only the
firmware is counted.
"""

import gc
import json
import os
import sys
import time
from binascii import unhexlify

import micropython


@micropython.viper
def _bitstream(pin: object, encoding: object, timing: object, data: object) -> object:
    pass


class _Hardware:
    OUT = PULL_DOWN = 0
    bdev = None
    machine = "ESP32"
    bitstream = staticmethod(_bitstream)
    idf_heap_info = staticmethod(lambda capabilities: [(0, 1 << 20, 0, 0)])
    sleep_us = sleep_ms = staticmethod(abs)
    ticks_add, ticks_diff = staticmethod(time.ticks_add), staticmethod(time.ticks_diff)
    ticks_ms = staticmethod(int)

    def __init__(self, *arguments: object, value: int = 0) -> None:
        pass


_Hardware.Pin = _Hardware.uname = _Hardware
for _name in ("esp32", "flashbdev", "machine", "os", "time"):
    sys.modules[_name] = _Hardware

from bridge import effects  # noqa: E402
from bridge.lights.chain import Chain  # noqa: E402
from bridge.lights.light import Command  # noqa: E402
from bridge.output.rmt import Rmt  # noqa: E402
from bridge.render.formula import Formula  # noqa: E402
from bridge.render.layer import WIDTH  # noqa: E402
from bridge.render.meter import Meter  # noqa: E402
from bridge.render.signal import PATTERNS, Signal  # noqa: E402
from bridge.render.stack import Stack  # noqa: E402
from bridge.streams.ddp import Ddp  # noqa: E402
from bridge.streams.feed import Feed  # noqa: E402

_SPAN_MS = 32 * 1237  # An odd length keeps the frames out of step with the effects' periods.


def _command(chain: Chain, effect: str, brightness: int, transition_ms: int) -> None:
    change = Command()
    change.on = True
    change.effect = effect
    change.brightness = brightness
    change.transition_ms = transition_ms
    chain.command(chain.base, change, 0, 0)


def _ddp_packets(size: int) -> "list[bytes]":
    packets = []
    for at in range(0, size, 1440):
        count = min(1440, size - at)
        header = bytes((0x40 | (at + count == size), 0, 0x0B, 1)) + at.to_bytes(4, "big")
        packets.append(header + count.to_bytes(2, "big") + bytes(i * 7 & 255 for i in range(count)))
    return packets


def _cover(chain: Chain, direction: int) -> None:
    """Start a wipe that is about half way through the frames, and lay each pattern over all."""
    change = Command()
    change.on, change.wipe, change.transition_ms = False, (direction, 0), 400_000
    chain.command(chain.base, change, 0, 0)
    stack = chain.stack
    for pattern, name in reversed(list(enumerate(PATTERNS))):
        stack.lay_over(Signal(name, [65535] * 3, pattern, [0, stack.pixels], 0, 0), 0)


def _load(chain: Chain, name: str, code: str, palette: str, width: int) -> None:
    formula = Formula(unhexlify(code))
    effects.OWN[name] = effects.Effect(name, None, palette, False, formula.moves, formula)
    chain.stack.base.vector[WIDTH] = width


def _measure(
    mark: object,
    profile: dict,
    effect: str,
    cross_fade: bool,
    wipe: int,
    formula: "list | None",
    frames: int,
) -> None:
    stack = Stack(profile, 0)
    chain = Chain(profile, 0, stack)
    chain.meter = Meter(0)
    output = Rmt(profile, stack)
    ddp = Ddp([Feed(chain)], None)
    packets = _ddp_packets(3 * stack.pixels) if effect == "DDP" else []
    if formula:
        _load(chain, effect, *formula)
    _command(chain, "" if cross_fade else effect, 200, 0)
    stack.render(0)
    _command(chain, effect, 255, 6_000_000)
    if wipe:
        _cover(chain, wipe)

    def run(times: range) -> None:
        for now in times:
            if packets:
                for packet in packets:
                    ddp.take(packet, now)
            stack.due = now
            output.send(now)

    run(range(0, 180_000, 20_000))  # This goes well into the sunrise.
    times = range(180_000, 180_000 + _SPAN_MS, _SPAN_MS // frames)
    gc.collect()
    mark(0)
    run(times)
    mark(0)
    if mark is os.urandom:  # The recorder's mark is another function, and recording allocates.
        times = range(220_000, 230_000, 1237)
        micropython.heap_lock()  # Any allocation now raises an error.
        run(times)
        micropython.heap_unlock()
    failed = bool(stack.failed) or bool(wipe) != bool(stack.wipes and stack.overlay)
    print(json.dumps({"limited": stack.limiter.limited(), "failed": failed}))


def measure_all(mark: object) -> None:
    with open("cases.json") as file:
        for case in json.load(file):
            _measure(mark, *case)


if __name__ == "__main__":
    measure_all(os.urandom)
