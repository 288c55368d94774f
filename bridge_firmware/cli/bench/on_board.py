"""Runs on MicroPython: renders frames between calls of a mark, such as callgrind cuts at.

The hardware does nothing here, so that only the firmware is counted.
"""

import gc
import json
import os
import sys

import micropython


class _Hardware:
    OUT = PULL_DOWN = 0
    buffer = bytearray

    def __init__(self, *arguments: object, value: int = 0) -> None:
        pass


@micropython.viper
def _bitstream(pin: object, encoding: object, timing: object, data: object) -> object:
    pass


class _Machine:
    Pin = _Hardware
    bitstream = staticmethod(_bitstream)


class _Time:
    sleep_us = sleep_ms = staticmethod(abs)
    ticks_add = staticmethod(__import__("time").ticks_add)
    ticks_diff = staticmethod(__import__("time").ticks_diff)


sys.modules["machine"] = _Machine  # type: ignore[assignment]
sys.modules["time"] = _Time  # type: ignore[assignment]
sys.modules["bridge.board.memory"] = _Hardware  # type: ignore[assignment]

from bridge.lights import control  # noqa: E402
from bridge.lights.chain import Chain  # noqa: E402
from bridge.lights.light import Command  # noqa: E402
from bridge.lights.meter import Meter  # noqa: E402
from bridge.net.streams import Feed, Streams  # noqa: E402
from bridge.output.rmt import Rmt  # noqa: E402

_SPAN_MS = 32 * 1237  # so that frames fall out of step with the effects' periods


def _command(chain: Chain, effect: str, brightness: int, transition_ms: int) -> None:
    change = Command()
    change.on = True
    change.effect = effect
    change.brightness = brightness
    change.transition_ms = transition_ms
    control.command(chain, chain.base, change, 0)


def _ddp_packets(size: int) -> "list[bytes]":
    packets = []
    for at in range(0, size, 1440):
        count = min(1440, size - at)
        header = bytes((0x40 | (at + count == size), 0, 0x0B, 1)) + at.to_bytes(4, "big")
        packets.append(header + count.to_bytes(2, "big") + bytes(i * 7 & 255 for i in range(count)))
    return packets


def _measure(mark: object, profile: dict, effect: str, cross_fade: bool, frames: int) -> None:
    chain = Chain(profile, 0, 0)
    chain.meter = Meter()
    output = Rmt(profile, chain)
    streams = Streams(None, None, [])
    streams.ddp_feeds = [(Feed(chain), 0)]
    packets = _ddp_packets(3 * chain.pixels) if effect == "DDP" else []
    _command(chain, "" if cross_fade else effect, 200, 0)
    chain.render(0)
    _command(chain, effect, 255, 6_000_000)

    def run(times: range) -> None:
        for now in times:
            if packets:
                for packet in packets:
                    streams.on_ddp(packet, now)
            chain.due = now
            output.send(now)

    run(range(0, 180_000, 20_000))  # well into the sunrise
    times = range(180_000, 180_000 + _SPAN_MS, _SPAN_MS // frames)
    gc.collect()
    mark(0)
    run(times)
    mark(0)
    if mark is os.urandom:  # recording allocates
        times = range(220_000, 230_000, 1237)
        micropython.heap_lock()  # any allocation now raises
        run(times)
        micropython.heap_unlock()
    print(json.dumps({"limited": chain.limiter.limited(), "failed": chain.failed}))


def measure_all(mark: object) -> None:
    with open("cases.json") as file:
        for case in json.load(file):
            _measure(mark, *case)


if __name__ == "__main__":
    measure_all(os.urandom)
