"""Renders and sends frames with the heap locked, on outputs that only count."""

import json
import sys
import time

import micropython


class Hardware:
    OUT = PULL_DOWN = TX = STEREO = INV_TX = POLLOUT = 0
    sent = room = 0

    def __init__(self, *arguments, **options):
        pass

    def register(self, item, events):
        pass

    def poll(self, timeout):
        pass

    def init(self, *arguments, **options):
        pass

    def txdone(self):
        return True

    def write(self, data, start=0, size=1024):
        size = min(size, Hardware.room)
        Hardware.room -= size
        Hardware.sent += size
        return size


class Port:
    Pin = I2S = UART = poll = Hardware
    POLLOUT = 0
    bdev = None
    machine = "ESP32"
    ticks_add, ticks_diff = staticmethod(time.ticks_add), staticmethod(time.ticks_diff)
    sleep_us = sleep_ms = staticmethod(abs)
    ticks_ms = staticmethod(lambda: now)
    ticks_us = staticmethod(lambda: (now & 0xFFFFF) * 1000)
    idf_heap_info = staticmethod(lambda capabilities: [(0, 1 << 20, 0, 0)])
    uname = staticmethod(lambda: Port)

    @staticmethod
    def bitstream(pin, encoding, timing, data):
        Hardware.sent += len(data)


for name in ("esp32", "flashbdev", "machine", "os", "select", "time"):
    sys.modules[name] = Port

from bridge import effects  # noqa: E402
from bridge.layout.shapes import shaped_stack  # noqa: E402
from bridge.lights.chain import Chain  # noqa: E402
from bridge.lights.light import Command  # noqa: E402
from bridge.output.i2s import Endless  # noqa: E402
from bridge.output.i2s_frames import I2sFrames  # noqa: E402
from bridge.output.rmt import Rmt  # noqa: E402
from bridge.output.uart import Uart  # noqa: E402
from bridge.render.meter import Meter  # noqa: E402
from bridge.render.signal import Signal  # noqa: E402
from bridge.render.stack import Stack  # noqa: E402
from bridge.render.supply import Share, Supply  # noqa: E402


def stack_of(profile):
    if "shape" not in profile:
        return Stack(profile, now)
    steps = shaped_stack(profile)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


frames = [0, 0]  # These count the background outputs' frames.
_ = sent = i = 0  # A new global can allocate, so these are made beforehand.
now = 2**30 - 5000  # The ticks wrap during the run.
profiles = json.load(sys.stdin)
held, endless = chains = [Chain(profile, 0, stack_of(profile)) for profile in profiles]
held.output = Rmt(profiles[0], held.stack)
endless.output = Endless(profiles[1], endless.stack, 0, 40_960)
settings = profiles[0]["background"]
others = [kind(settings, Hardware(), 100, held.stack, 1) for kind in (Uart, I2sFrames)]
shares = [Share(c.stack.limiter, c.output, c.stack.touch, now) for c in chains]
Supply(shares, 6000)
for name in [effect.name for effect in effects.ALL] + [""]:
    for chain, share in zip(chains, shares):
        chain.meter = Meter(0)
        chain.stack.share = share if len(name) & 1 else None
        for light in chain.lights:
            change = Command()
            change.on, change.effect, change.kelvin = True, name, 2000 + 100 * len(name)
            change.brightness = 255 - 9 * len(name)
            change.transition_ms = 400 if light is chain.base else 6_553_000
            chain.command(light, change, 0, now)
        if len(name) > 5:
            wipe = Command()
            wipe.on, wipe.wipe, wipe.transition_ms = False, (len(name) % 5 + 1, 0), 300
            chain.command(chain.base, wipe, 0, now)
        chain.stack.lay_over(Signal("Bell", [9, 9, 9], len(name) & 3, [1, 9], 300, now), now)
        change.flash_ms = 300
        chain.command(chain.lights[1], change, 0, now)
    micropython.heap_lock()  # Any allocation now raises an error.
    for _ in range(10):
        now = time.ticks_add(now, 50)
        sent = Hardware.sent
        for i in range(2):
            held.stack.due = now
            frames[i] += others[i].send(now) == 0
        Hardware.sent = sent
        held.stack.due = now
        held.output.send(now)
        Hardware.room = 40_960
        while endless.output.fill(False):
            pass
    micropython.heap_unlock()
failed = bool(held.stack.failed or endless.stack.failed or endless.output.dropouts)
print(json.dumps({"sent": Hardware.sent, "failed": failed, "frames": frames}))
