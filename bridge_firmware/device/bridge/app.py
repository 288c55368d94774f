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
from .board import chip, memory
from .board.health import DARK_AFTER, IDLE_AFTER, STABLE_S, Health
from .board.storage import Store
from .layout.running import Layout
from .lights.saved import SavedStates
from .net.mdns import Responder
from .net.poller import Poller
from .net.wifi import Wifi
from .output.turns import Outputs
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
_STARVED_S = const(10)
# Modules that are dropped after use. They have no machine code, which could not be freed.
_PASSING = ("board.replay", "lights.states_file", "layout.checks", "layout.switching")
# An import can outlast a ring, so these are loaded before an endless signal starts.
_LATE = ("net.streams", "render.supply")


class Bridge:
    def __init__(self, slot: str, on_trial: bool) -> None:
        machine.freq(chip.MHZ * 1_000_000)
        if "data" not in os.listdir():
            os.mkdir("data")
        self.faults: set[str] = set()
        self.published_faults: set[str] = set()
        self.jobs: list[Iterator[None]] = []
        from .board.replay import open_journal

        self.journal = open_journal(self.faults)
        self.health = Health(slot, on_trial, self.journal)
        self.key_store = Store("key", self.faults)
        self.key = a2b_base64(self.key_store.header.get("key", ""))
        self.saved = SavedStates(self.journal)
        self.outputs = Outputs()
        self.layout = Layout(self.saved, self.outputs, self.faults, self._on_chains)
        self.layout_credit = _LAYOUT_BURST
        self.trial: Session | None = None  # the client that is trying out a layout
        self.trial_s = 0
        self.started = False  # clients wait until the lights exist
        self.second_ms = self.starved_s = 0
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
        for store in (self.key_store, wifi_store, self.layout.store):
            if "damaged:" + store.name in self.faults and store.good:
                self.jobs.append(store.try_save(store.header, store.records()))
        self.jobs.append(self._start_lights())

    def _start_lights(self) -> "Iterator[None]":
        failed_boots = self.health.failed_boots
        try:
            if self._has_states_file():
                from .lights import states_file

                yield from states_file.move(self.journal, self.health.on_trial)
            while self.journal.needs_tidying():
                yield from self.journal.tidy()
            if self.layout.store.good:
                yield from self.health.count_boot()
            if failed_boots >= DARK_AFTER:
                self.faults.add("safe_mode")
            if failed_boots < IDLE_AFTER:
                from .layout import switching

                yield from switching.run_stored(self.layout, self._power_on)
        except Exception as error:
            sys.print_exception(error)
            self.faults.add("safe_mode")
        if not self.layout.chains:
            memory.tidy()
        self.started = True

    def _has_states_file(self) -> bool:
        return any(name.startswith("states") for name in os.listdir("data"))

    def keep_firmware(self) -> "Iterator[None]":
        self.health.keep_firmware()
        yield
        if self._has_states_file() and not self.faults & {"storage", "newer:states"}:
            from .lights import states_file

            states_file.remove()

    def _power_on(self, chain: "Chain") -> None:
        """Apply the power-on setting, which an update or the watchdog does not call for."""
        wanted = chain.power_on if machine.reset_cause() == machine.PWRON_RESET else "last"
        if "safe_mode" in self.faults:
            wanted = "off"
            self.saved.changed()
        if wanted != "last":
            for light in chain.lights:
                light.own = False
                light.on = wanted == "on"

    def _on_chains(self, chains: "list[Chain]") -> None:
        if self.streams:
            self.streams.close(ticks_ms())
            self.streams = None
        if any(chain.output.ring_bytes for chain in chains):
            for name in _LATE:
                __import__("bridge." + name)
        if any(chain.ddp_offset >= 0 or chain.universe for chain in chains):
            memory.need(4000)
            from .net.streams import Streams  # takes no memory on a bridge that does not stream

            self.streams = Streams(self.poller, self.wifi, chains)

    def _drop_passing_modules(self) -> None:
        if not any(output.ring_bytes for output in self.outputs.running):
            for name in _PASSING:
                if sys.modules.pop("bridge." + name, None):
                    package, module = name.split(".")
                    delattr(sys.modules["bridge." + package], module)

    def _relayout(self, change: "Iterator[None]", session: "Session | None") -> "Iterator[None]":
        before = [chain.checksum for chain in self.layout.chains]
        yield from change
        if before != [chain.checksum for chain in self.layout.chains]:
            self.server.dismiss(session)
            for key in entities.keys(self):
                self.server.publish(key)

    def change_layout(
        self, session: "Session", header: "dict[str, Any]", lines: "list[str]", trial_s: int
    ) -> "Iterator[None]":
        from .layout import switching

        if not (trial_s or self.layout_credit):
            raise Refusal("too_often", "10")
        change = switching.run_trial if trial_s else switching.store
        yield from self._relayout(change(self.layout, header, lines), session)
        self.trial = session if trial_s else None
        self.trial_s = trial_s
        if not trial_s:
            self.layout_credit -= 1
            self.faults.discard("safe_mode")

    def end_trial(self) -> "Iterator[None]":
        from .layout import switching

        session, self.trial = self.trial, None
        if session:
            for chain in self.layout.chains:
                chain.cover(chain.base, None, ticks_ms())  # a probe ends with its trial
            yield from self.layout.save_states()
            yield from self._relayout(switching.run_stored(self.layout, None), session)

    def set_key(self, key: bytes) -> "Iterator[None]":
        return self.outputs.hushed(self._store_key(key))

    def _store_key(self, key: bytes) -> "Iterator[None]":
        header = {"key": b2a_base64(key).decode().strip()}
        yield from self.key_store.save(header)
        self.key = key
        # Again, so that the copy to fall back on does not hold a key that nobody has any more.
        yield from self.key_store.try_save(header)

    def restart(self) -> "Iterator[None]":
        return self.outputs.hushed(self._restart())

    def _restart(self) -> "Iterator[None]":
        yield from self.layout.save_states()
        yield from self.health.forgive()
        self.server.dismiss()
        sleep_ms(50)  # for the last packets
        machine.reset()

    def _tidy_journal(self) -> "Iterator[None]":
        """Erase ahead, until a light or a client has something better to do."""
        while self.journal.needs_tidying() and self.layout.may_erase() and len(self.jobs) == 1:
            yield from self.journal.tidy()

    def _write_flash(self, elapsed_ms: int) -> None:
        due = self.saved.is_due(elapsed_ms)
        if self.jobs:
            return
        if self.journal.needs_tidying() and self.layout.may_erase():
            self.jobs.append(self.outputs.hushed(self._tidy_journal()))
        elif due and not self.journal.sectors.erases_to_program:
            self.jobs.append(self.saved.save(self.layout.chains))
        elif due and self.layout.may_erase():
            self.jobs.append(self.layout.save_states())

    def _watch_memory(self) -> None:
        """Clients are what the heap can do without, and they come back by themselves."""
        self.starved_s = self.starved_s + 1 if memory.starves_network() else 0
        if self.starved_s == _STARVED_S:
            self.jobs.append(self.restart())
        elif self.starved_s:
            for session in self.server.sessions:
                session.close()

    def changed(self, chain: "Chain", light: "Light") -> None:
        """Tell the clients, and in time the flash, about a command."""
        self.saved.changed()
        self.commanded = chain
        for other in chain.lights if light is chain.base else (light, chain.base):
            self.server.publish(other.id << 4)

    def show_news(self, now: int) -> bool:
        """Send a fresh command's frame, if it is due, before any client is told about it."""
        chain, self.commanded = self.commanded, None
        if chain is None or ticks_diff(now, chain.due) < 0:
            return False
        self.outputs.fill_rings()
        chain.output.send(now)
        return True

    def _step_job(self) -> None:
        started = ticks_ms()
        try:
            while ticks_diff(ticks_ms(), started) < _SLICE_MS:
                self.outputs.fill_rings()
                next(self.jobs[0])
            return
        except StopIteration:
            pass
        except Exception as error:
            sys.print_exception(error)
        self.jobs.pop(0)
        if not self.jobs:
            self._drop_passing_modules()

    def _chores(self, elapsed_ms: int, now: int) -> None:
        publish = self.server.publish
        for chain in self.layout.chains:
            key = chain.base.id << 4
            if chain.output.dropouts:
                publish(key | entities.DROPOUTS)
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
        self._write_flash(elapsed_ms)
        self.second_ms += elapsed_ms
        while self.second_ms >= 1000:
            self.second_ms -= 1000
            self._each_second(now)

    def _each_second(self, now: int) -> None:
        self.health.each_second()
        if self.health.uptime_s == STABLE_S:
            forgive = self.health.forgive()
            erases = self.journal.sectors.erases_to_program
            self.jobs.append(self.outputs.hushed(forgive) if erases else forgive)
        self._watch_memory()
        for session in self.server.sessions:
            session.check_alive(now)
        # A chip's own USB is gone for a while after a reset, and misses the first lines.
        if self.wifi.check(self.health.uptime_s in (5, 15)):
            if self.mdns:
                self.mdns.announce(self.wifi, now)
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
                self.outputs.fill_rings()
                wait = self.outputs.send_frame()
                self.outputs.fill_rings()
                # Six datagrams fill a socket's queue, so a live stream is not slept on for a tick.
                self.poller.wait(0 if busy else min(wait, 1) if live else wait)
            except MemoryError:
                # Clients are what the heap can do without, and they come back by themselves.
                for session in self.server.sessions:
                    session.close()
                gc.collect()
