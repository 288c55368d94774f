"""The bridge: its parts, and the one loop that gives each its turn.

Nothing here waits. Long work is a generator, a job, that the loop steps between frames. Jobs run
one after another, so flash is never written during a frame or by two of them at once.
"""

import gc
import os
import sys
from binascii import a2b_base64, b2a_base64
from time import sleep_ms, ticks_diff, ticks_ms

import machine
from micropython import const

from . import VERSION
from .api import entities
from .api.server import PORT, Server
from .board import chip
from .board.health import DARK_AFTER, IDLE_AFTER, Health
from .board.storage import Store
from .layout.running import Layout
from .lights.memory import Memory
from .net.mdns import Responder
from .net.poller import Poller
from .net.wifi import Wifi
from .output.rmt import Rmt
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .api.session import Session
    from .lights.chain import Chain
    from .lights.light import Light
    from .net.streams import Streams

_CHORES_MS = const(200)
_SLICE_MS = const(8)
_LAYOUT_BURST = const(30)  # stored layouts in a row; after that, one every 10 s


def _tidy_heap() -> None:
    """Collect early from now on, which keeps small objects out of the room for large ones."""
    gc.collect()
    gc.threshold(gc.mem_free() // 4)


class Bridge:
    def __init__(self, slot: str, on_trial: bool) -> None:
        machine.freq(chip.MHZ * 1_000_000)
        if "data" not in os.listdir():
            os.mkdir("data")
        self.faults: set[str] = set()
        self.published_faults: set[str] = set()
        self.jobs: list[Iterator[None]] = []
        self.health = Health(slot, on_trial, self.faults, self.jobs)
        self.key_store = Store("key", self.faults)
        self.key = a2b_base64(self.key_store.header.get("key", ""))
        self.memory = Memory(self.faults)
        self.layout = Layout(self.memory, self.faults)
        self.layout_credit = _LAYOUT_BURST
        self.trial: Session | None = None  # the client that is trying out a layout
        self.trial_s = 0
        self.started = False  # clients wait until the lights exist
        self.turn = self.second_ms = 0
        self.commanded: Chain | None = None

        self.wifi = Wifi()
        self.poller = Poller()
        self.server = Server(self)
        self.streams: Streams | None = None
        self.mdns: Responder | None = None
        try:
            self.mdns = Responder(self.poller, self.wifi.name, self.wifi.mac, PORT)
        except OSError:
            print("No discovery until the next hard reset")
        wifi_store = Store("wifi", self.faults)
        self.wifi.settings = wifi_store.header
        self.wifi.connect()
        print("Brighttek", VERSION, "on", chip.NAME, "as", self.wifi.name)
        self.jobs.append(self._start_lights())
        for store in (self.key_store, wifi_store, self.layout.store, self.memory.store):
            if "damaged:" + store.name in self.faults and store.good:
                self.jobs.append(store.try_save(store.header, store.records()))

    def _start_lights(self) -> "Iterator[None]":
        failed_boots = self.health.failed_boots
        if self.layout.store.good:
            yield from self.health.count_boot()
        if failed_boots >= DARK_AFTER:
            self.faults.add("safe_mode")
        if failed_boots < IDLE_AFTER:
            try:
                yield from self.layout.run_stored(self._power_on)
                self._open_streams()
            except Exception as error:
                sys.print_exception(error)
                self.faults.add("safe_mode")
        _tidy_heap()
        self.started = True

    def _power_on(self, chain: "Chain") -> None:
        """Apply the power-on setting, which an update or the watchdog does not call for."""
        wanted = chain.power_on if machine.reset_cause() == machine.PWRON_RESET else "last"
        if "safe_mode" in self.faults:
            wanted = "off"
            self.memory.changed()
        if wanted != "last":
            for light in chain.lights:
                light.own = False
                light.on = wanted == "on"

    def _open_streams(self) -> None:
        chains = self.layout.chains
        if any(chain.ddp_offset >= 0 or chain.universe for chain in chains):
            from .net.streams import Streams  # takes no memory on a bridge that does not stream

            self.streams = Streams(self.poller, self.wifi, chains)

    def _relayout(self, change: "Iterator[None]", session: "Session | None") -> "Iterator[None]":
        before = [chain.checksum for chain in self.layout.chains]
        if self.streams:
            self.streams.close(ticks_ms())
            self.streams = None
        try:
            yield from change
        finally:
            self._open_streams()
            _tidy_heap()
        if before != [chain.checksum for chain in self.layout.chains]:
            self.server.dismiss(session)
            for key in entities.keys(self):
                self.server.publish(key)

    def change_layout(
        self, session: "Session", header: "dict[str, Any]", lines: "list[str]", trial_s: int
    ) -> "Iterator[None]":
        if not (trial_s or self.layout_credit):
            raise Refusal("too_often", "10")
        yield from self._relayout(self.layout.change(header, lines, not trial_s), session)
        self.trial = session if trial_s else None
        self.trial_s = trial_s
        if not trial_s:
            self.layout_credit -= 1
            self.faults.discard("safe_mode")

    def end_trial(self) -> "Iterator[None]":
        session, self.trial = self.trial, None
        if session:
            for chain in self.layout.chains:
                chain.cover(chain.base, None, ticks_ms())  # a probe ends with its trial
            yield from self.memory.save(self.layout.chains)
            yield from self._relayout(self.layout.run_stored(), session)

    def set_key(self, key: bytes) -> "Iterator[None]":
        header = {"key": b2a_base64(key).decode().strip()}
        yield from self.key_store.save(header)
        self.key = key
        # Again, so that the copy to fall back on does not hold a key that nobody has any more.
        yield from self.key_store.try_save(header)

    def restart(self) -> "Iterator[None]":
        yield from self.memory.save(self.layout.chains)
        yield from self.health.forgive()
        self.server.dismiss()
        sleep_ms(50)  # for the last packets
        machine.reset()

    def changed(self, chain: "Chain", light: "Light") -> None:
        """Tell the clients, and in time the flash, about a command."""
        self.memory.changed()
        self.commanded = chain
        for other in chain.lights if light is chain.base else (light, chain.base):
            self.server.publish(other.id << 4)

    def show_news(self, now: int) -> bool:
        """Send a fresh command's frame, if it is due, before any client is told about it."""
        chain, self.commanded = self.commanded, None
        if chain is None or ticks_diff(now, chain.due) < 0:
            return False
        self.fill_rings()
        if isinstance(chain.output, Rmt):
            chain.output.send(chain.render(now))
        return True

    def fill_rings(self) -> None:
        """Fill them in turns: after a stall, one cannot wait until the other is full."""
        room = True
        while room:
            room = False
            for chain in self.layout.chains:
                if not isinstance(chain.output, Rmt) and chain.output.fill(chain, ticks_ms()):
                    room = True

    def send_frame(self) -> int:
        """Send the next RMT frame that is due, in turn. Returns how long the loop may wait."""
        chains = self.layout.chains
        now = ticks_ms()
        wait = _CHORES_MS
        for _ in chains:
            self.turn = (self.turn + 1) % len(chains)
            chain = chains[self.turn]
            if not isinstance(chain.output, Rmt):
                wait = min(wait, 11)  # one tick
                continue
            left = ticks_diff(chain.due, now)
            if left <= 0:
                chain.output.send(chain.render(now))
                return 0
            wait = min(wait, left)
        return wait

    def _step_job(self) -> None:
        started = ticks_ms()
        try:
            while ticks_diff(ticks_ms(), started) < _SLICE_MS:
                self.fill_rings()
                next(self.jobs[0])
            return
        except StopIteration:
            pass
        except Exception as error:
            sys.print_exception(error)
        self.jobs.pop(0)

    def _chores(self, elapsed_ms: int, now: int) -> None:
        publish = self.server.publish
        for chain in self.layout.chains:
            key = chain.base.id << 4
            if chain.meter.sample(chain, elapsed_ms):
                for kind in (
                    entities.CURRENT,
                    entities.POWER,
                    entities.FRAME_RATE,
                    entities.LIMITING,
                ):
                    publish(key | kind)
            if chain.live != chain.meter.live:
                chain.meter.live = chain.live
                publish(key | entities.STREAMING)
            if chain.failed:
                self.faults.add("effect:" + chain.failed)
                chain.failed = ""
                self.changed(chain, chain.base)
        if self.faults != self.published_faults:
            self.published_faults = self.faults.copy()
            publish(entities.FAULTS)
        if self.memory.is_due(elapsed_ms) and not self.jobs:
            self.jobs.append(self.memory.save(self.layout.chains))
        self.second_ms += elapsed_ms
        while self.second_ms >= 1000:
            self.second_ms -= 1000
            self._each_second(now)

    def _each_second(self, now: int) -> None:
        self.health.each_second()
        for session in self.server.sessions:
            session.check_alive(now)
        # A chip's own USB is gone for a while after a reset, and misses the first lines.
        if self.wifi.check(self.health.uptime_s in (5, 15)):
            if self.mdns:
                self.mdns.announce(self.wifi.address, now)
            if self.streams:
                self.streams.join()
        self.trial_s -= 1
        if self.trial and (self.trial.closed or self.trial_s < 0) and not self.jobs:
            self.jobs.append(self.end_trial())
        if self.health.uptime_s % 10 == 0:
            self.layout_credit = min(self.layout_credit + 1, _LAYOUT_BURST)
        if self.health.uptime_s % 60 == 0:
            for key in entities.keys(self):
                if key & 15 in (entities.ENERGY, entities.SIGNAL, entities.UPTIME, entities.MEMORY):
                    self.server.publish(key)

    def run(self, watchdog: machine.WDT) -> None:
        chores = ticks_ms()
        while True:
            watchdog.feed()
            try:
                busy = self.started and self.server.service()
                now = ticks_ms()
                live = self.streams.service(now) if self.streams else False
                if self.mdns:
                    self.mdns.service(now)
                if ticks_diff(now, chores) >= _CHORES_MS:
                    elapsed_ms, chores = ticks_diff(now, chores), now
                    self._chores(elapsed_ms, now)
                if self.jobs:
                    self._step_job()
                    busy = True
                self.fill_rings()
                wait = self.send_frame()
                self.fill_rings()
                # Six datagrams fill a socket's queue, so a live stream is not slept on for a tick.
                self.poller.wait(0 if busy else min(wait, 1) if live else wait)
            except MemoryError:
                # Clients are what the heap can do without, and they come back by themselves.
                for session in self.server.sessions:
                    session.close()
                gc.collect()
