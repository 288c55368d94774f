"""The bridge: its parts wired together, and the one loop that gives each its turn.

Nothing here waits. Long work is a generator, a job, that the loop steps between frames. Jobs run
one after another, so flash is never written during a frame or by two of them at once.
"""

import gc
import os
import select
import sys
from time import sleep_ms, ticks_diff, ticks_ms

import machine
from micropython import const, kbd_intr

from . import VERSION
from .api import keys
from .api.actions import run_action
from .api.clients import Clients
from .api.connection import Identity
from .api.context import Context
from .api.server import PORT, Server
from .board import chip, memory
from .board.health import STABLE_S, Health
from .board.key import Key
from .board.storage import Store
from .layout.running import Layout
from .lights.saved import SavedStates
from .net.mdns import Responder
from .net.poller import Poller
from .net.wifi import NO_NETWORK_S, Wifi
from .output.turns import Outputs
from .small import heap
from .small.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .layout.background import Background
    from .layout.power import Power
    from .lights.chain import Chain
    from .setup.watch import Watch
    from .streams.receiver import Receiver

_CTRL_C = const(3)
_CHORES_MS = const(200)
_SLICE_MS = const(8)
_WATCH_EVERY_S = const(3)
_STARVED_READINGS = const(5)  # The bridge restarts after this many low readings in a row.


def _wiring() -> "Any":
    from . import wiring

    return wiring


class Bridge:
    started = False  # Clients are not served until the lights exist.
    # A change of layout has stopped the streams and background outputs to use their memory. At boot
    # they have not been started yet.
    job_has_borrowed_memory = True
    streams_need_reopening = False  # The streams' ports could not be opened, and are tried again.
    second_ms = starved_readings = 0
    streams: "Receiver | None" = None
    background: "Background | None" = None
    power: "Power | None" = None
    mdns: "Responder | None" = None
    watch: "Watch | None" = None
    code_is_kept_for_rings: "bool | None" = None  # It is None until `wiring` has chosen the code.

    def __init__(self, slot: str, on_probation: bool) -> None:
        from .board.replay import open_journal

        machine.freq(chip.MHZ * 1_000_000)
        if "data" not in os.listdir():
            os.mkdir("data")
        self.faults: set[str] = set()
        self.published_faults: set[str] = set()
        self.jobs: list[Iterator[None]] = []
        journal = open_journal(self.faults)
        drop_late_modules()
        self.health = Health(slot, on_probation, journal)
        self.outputs = outputs = Outputs()
        saved = SavedStates(journal)
        self.clients = clients = Clients()
        layout = Layout(saved, outputs, self._on_chains, self._make_way, clients.publish_news)
        self.layout = layout

        self.wifi = wifi = Wifi()
        self.poller = Poller()
        self.poll = select.poll()  # This watches the console.
        self.poll.register(sys.stdin, select.POLLIN)
        self.key = key = Key(self.faults)
        self.store = wifi_store = Store("wifi", self.faults)
        self.context = context = Context(
            layout,
            clients,
            self.health,
            wifi,
            self.jobs,
            self.errands,
            self.restart,
            self._on_reached,
        )
        identity = Identity(wifi.name, wifi.mac, key, self.poller)
        self.server = Server(identity, context, layout.send_fresh_frame, outputs.fill_rings)
        try:
            self.mdns = Responder(self.poller, wifi, PORT)
        except OSError:
            print("No discovery until the next hard reset")
        wifi.settings = wifi_store.header
        wifi.connect()
        print("Brighttek", VERSION, "on", chip.NAME, "as", wifi.name)
        self.jobs.append(self._start([key.store, wifi_store, layout.store]))
        from .small.start_up import give_up_constructors

        # There is one of each. Health and Journal are left out, as `brighttek check` makes more.
        give_up_constructors((Bridge, Clients, Key, Layout, Outputs, Poller))
        give_up_constructors((Responder, SavedStates, Server, Wifi))

    def _start(self, stores: "list[Store]") -> "Iterator[None]":
        from . import boot

        yield from boot.start_lights(self.layout, self.health, stores)
        self.started = True

    def errands(self) -> "Watch":
        """Return the errands of set-up, after loading their code if need be."""
        if not self.watch:
            from .setup.watch import Watch

            drop = self.clients.drop
            self.watch = Watch(self.wifi, self.store, self.key, self.layout, self.jobs, drop)
        return self.watch

    def _on_reached(self) -> None:
        """Take note that a client with the key has got through."""
        self.wifi.was_reached = True
        if self.health.on_probation:
            self.jobs.append(self.outputs.hushed(self._keep_firmware()))

    def _keep_firmware(self) -> "Iterator[None]":
        from . import boot

        yield from boot.keep_firmware(self.health, self.faults)

    def _on_chains(self, chains: "list[Chain]") -> None:
        _wiring().on_chains(self, chains)

    def _make_way(self) -> None:
        _wiring().make_way(self)

    def restart(self) -> None:
        self.jobs.append(self.outputs.hushed(self.shut_down()))

    def shut_down(self) -> "Iterator[None]":
        try:
            yield from self.layout.save_states()
            yield from self.health.forgive()
            self.clients.dismiss()
            sleep_ms(50)  # This lets the last packets leave.
        except MemoryError:
            pass  # Lack of memory may be the very reason for the restart.
        machine.reset()

    def step_job(self) -> None:
        """Run the first job for a slice of time, and clean up if it ends."""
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
        heap.drop_code_if_short()
        if self.job_has_borrowed_memory:
            self.job_has_borrowed_memory = False
            drop_late_modules()
            if self.layout.needs_restart:
                self.restart()
            else:
                _wiring().take_back(self)

    def _look_after(self, chain: "Chain", elapsed_ms: int, now: int) -> None:
        """Publish whatever has changed about a chain without a command."""
        publish, base, meter = self.clients.publish, chain.base, chain.meter
        if chain.output.dropouts:
            meter.dropouts += chain.output.dropouts
            chain.output.dropouts = 0
            publish(keys.of(base, keys.DROPOUTS))
        if meter.sample(chain.stack.limiter, elapsed_ms, not chain.output.paused):
            for kind in (keys.CURRENT, keys.POWER, keys.FRAME_RATE, keys.LIMITING):
                publish(keys.of(base, kind))
        is_switched = chain.stack.live != meter.live
        if is_switched:
            meter.live = chain.stack.live
            publish(keys.of(base, keys.STREAMING))
        if chain.stack.overlay and chain.stack.take_off(lambda item: item.is_over, now):
            publish(keys.of(base, keys.SIGNALS))
        if failed := chain.take_failure(now):
            self.faults.add("effect:" + failed)
        if chain.keep_up(now) or is_switched or base.woken:
            self.clients.publish_news(chain)

    def _chores(self, elapsed_ms: int, now: int) -> None:
        is_lost = self.wifi.no_network_s >= NO_NETWORK_S
        needs_errands = self.watch or is_lost or any(self.poll.ipoll(0))
        if needs_errands and not self.errands().step(self.poll):
            self.watch = None
        for chain in self.layout.chains:
            self._look_after(chain, elapsed_ms, now)
        if self.faults != self.published_faults:
            self.published_faults = self.faults.copy()
            self.clients.publish(keys.FAULTS)
        self.second_ms += elapsed_ms
        while self.second_ms >= 1000:
            self.second_ms -= 1000
            self._each_second(now)
        self.layout.add_flash_job(elapsed_ms, self.jobs)

    def _watch_memory(self, uptime_s: int) -> None:
        """Drop unused code. If the network stays without memory, drop the clients and then restart.

        Such a network cannot even receive the packets that would free its memory.
        """
        if not (self.jobs or any(connection.tasks for connection in self.clients.connections)):
            drop_late_modules()
        if uptime_s % _WATCH_EVERY_S:
            return
        self.starved_readings = self.starved_readings + 1 if memory.network_is_starved() else 0
        if self.starved_readings == _STARVED_READINGS:
            print("The network has no memory left")
            self.restart()
        elif self.starved_readings > 1:
            self.clients.drop()

    def _each_second(self, now: int) -> None:
        uptime_s = self.health.each_second()
        self._watch_memory(uptime_s)
        if self.streams_need_reopening and not (self.jobs or uptime_s % _WATCH_EVERY_S):
            _wiring().reopen_streams(self)
        if uptime_s == STABLE_S:
            forgive = self.health.forgive()
            erases = self.layout.journal.sectors.erases_to_program
            self.jobs.append(self.outputs.hushed(forgive) if erases else forgive)
        for connection in self.clients.connections:
            connection.check_alive(now)
        # A chip's own USB is gone for a while after a reset, and misses the first lines.
        if self.wifi.check(uptime_s in (5, 15)):
            if self.mdns:
                self.mdns.announce(now)
            if self.streams:
                self.streams.join()
        for chain in self.streams.news(now) if self.streams else ():
            self.clients.publish(keys.of(chain.base, keys.REASON))
        if self.layout.each_second(uptime_s) and not self.jobs:
            self.jobs.append(run_action(self.context, None, "end_trial", ""))
        if uptime_s % 60 == 0:
            for key in (keys.WIFI_STRENGTH, keys.UPTIME, keys.MEMORY):
                self.clients.publish(key)
            for chain in self.layout.chains:
                self.clients.publish(keys.of(chain.base, keys.ENERGY))

    def run(self, watchdog: machine.WDT) -> None:
        kbd_intr(-1)  # From here on, `Watch` reads the console and raises KeyboardInterrupt itself.
        chores, outputs = ticks_ms(), self.outputs
        while True:
            watchdog.feed()
            try:
                busy = is_serving = self.started and self.server.service()
                now = ticks_ms()
                live = self.streams.service(now) if self.streams else False
                if self.mdns:
                    self.mdns.service(now)
                if ticks_diff(now, chores) >= _CHORES_MS:
                    elapsed_ms, chores = ticks_diff(now, chores), now
                    self._chores(elapsed_ms, now)
                if self.jobs:
                    self.step_job()
                    busy = True
                self.outputs.fill_rings()
                is_switching = self.power and self.power.step(self.layout.chains, ticks_ms())
                wait_ms = 0
                if not (is_serving and outputs.share_is_left(outputs.sent_at, ticks_ms())):
                    wait_ms = outputs.send_frame()
                if is_switching:
                    wait_ms = min(wait_ms, 2)
                self.outputs.fill_rings()
                # Six datagrams fill a socket's queue, so the loop hardly sleeps during a stream.
                self.poller.wait(0 if busy else min(wait_ms, 1) if live else wait_ms)
            except MemoryError:
                self.clients.drop()
                gc.collect()
            except Exception:
                kbd_intr(_CTRL_C)
                raise
