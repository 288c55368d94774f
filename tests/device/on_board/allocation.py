"""Renders and sends frames with the heap locked, on outputs that only count."""

import json
import sys
import time

import micropython


class Hardware:
    OUT = PULL_DOWN = TX = STEREO = POLLOUT = 0
    sent = room = 0

    def __init__(self, *arguments, **options):
        pass

    def register(self, item, events):
        pass

    def poll(self, timeout):
        pass

    def write(self, data, start=0, size=1024):
        size = min(size, Hardware.room)
        Hardware.room -= size
        Hardware.sent += size
        return size


class Port:
    Pin = I2S = poll = Hardware
    POLLOUT = 0
    buffer = bytearray

    @staticmethod
    def bitstream(pin, encoding, timing, data):
        Hardware.sent += len(data)


sys.modules["machine"] = sys.modules["select"] = sys.modules["bridge.board.memory"] = Port

from bridge import effects  # noqa: E402
from bridge.lights import control  # noqa: E402
from bridge.lights.chain import Chain  # noqa: E402
from bridge.lights.light import Command  # noqa: E402
from bridge.lights.meter import Meter  # noqa: E402
from bridge.output.i2s import Stream  # noqa: E402
from bridge.output.rmt import Rmt  # noqa: E402
from bridge.render.supply import Supply  # noqa: E402

now = 2**30 - 20_000  # so that the ticks wrap
sys.modules["bridge.output.i2s"].ticks_ms = lambda: now
profiles = json.load(sys.stdin)
held, endless = chains = [Chain(profile, 0, now) for profile in profiles]
held.output = Rmt(profiles[0], held)
endless.output = Stream(profiles[1], endless, 0, 40_960)
supply = Supply(chains, 6000)
for name in [effect[0] for effect in effects.ALL] + [""]:
    for chain in chains:
        chain.meter = Meter()
        chain.supply = supply if len(name) & 1 else None
        for light in chain.lights:
            change = Command()
            change.on, change.effect, change.kelvin = True, name, 2000 + 100 * len(name)
            change.transition_ms = 500 if light is chain.base else 6_553_000
            control.command(chain, light, change, now)
        change.flash_ms = 300
        control.command(chain, chain.zones[0], change, now)
    micropython.heap_lock()  # any allocation now raises
    for _ in range(10):
        now = time.ticks_add(now, 50)
        held.due = now
        held.output.send(now)
        Hardware.room = 40_960
        while endless.output.fill(False):
            pass
    micropython.heap_unlock()
print(json.dumps({"sent": Hardware.sent, "failed": held.failed + endless.failed}))
