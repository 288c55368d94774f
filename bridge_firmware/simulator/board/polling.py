"""`select`. The port looks at its sockets, sleeps to the next 10 ms tick, and looks again."""

import select as host
import sys

from . import clock, control, link, machine, network, python_heap, sockets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

POLLIN, POLLOUT = 1, 4
_UNWATCHED: "list[Any]" = [None, 0, 0]
_SLACK_US = 30_000  # Traffic may push the board this far ahead of the wall clock.


class poll:
    def __init__(self) -> None:
        self.real = host.poll()
        # By the host's socket: the board's, the events that came, and those that are waited for.
        self.entries: dict[Any, list[Any]] = {}
        self.units: list[machine.I2S] = []
        self.found: list[list[Any]] = []
        self.is_console = False

    def register(self, item: "Any", events: int) -> None:
        if isinstance(item, machine.I2S):
            self.units.append(item)
        elif item is sys.stdin:
            self.is_console = True
            if link.config["notices_fd"] is not None:  # Otherwise no cable is plugged in.
                self.real.register(item, events)
        else:
            self.real.register(item.real, 0)
            self.entries[item.real] = [item, 0, 0]
            self.modify(item, events)

    def modify(self, item: sockets.socket, events: int) -> None:
        self.entries[item.real][2] = events
        self.real.modify(item.real, events & POLLIN)

    def unregister(self, item: sockets.socket) -> None:
        self.real.unregister(item.real)
        del self.entries[item.real]

    def _look(self) -> None:
        python_heap.shorten_searches()
        clock.take_allocated()  # The stand-ins allocated that, so the firmware does not pay.
        clock.advance(30 * len(self.entries))
        self.found.clear()
        if clock.is_behind():
            return  # Whatever the host has sent lies in the board's future.
        talking = network.can_talk()
        for real, events in self.real.ipoll(0):
            entry = self.entries[real]
            entry[1] = events
            if entry[0].datagrams:
                entry[0].pull()
            elif talking and not entry[0].is_lost:
                self.found.append(entry)
        for item in sockets.opened:
            entry = self.entries.get(item.real, _UNWATCHED)
            if item.queue:
                self.found.append(entry)
            elif entry[2] & POLLOUT and item.sender and item.sender.is_writable():
                if entry in self.found:
                    entry[1] |= POLLOUT
                else:
                    entry[1] = POLLOUT
                    self.found.append(entry)
            item.pulled_ms = clock.ms

    def ipoll(self, timeout_ms: int) -> "list[list[Any]]":
        if self.is_console:
            if timeout_ms or self.entries:
                raise NotImplementedError("the console is only looked at, and by itself")
            clock.charge(30)
            return self.real.ipoll(0)  # type: ignore[no-any-return]
        for unit in self.units:
            unit.polled = True
        if self.units:
            return []
        clock.charge(0)
        python_heap.watch()
        started_ms = clock.ms
        clock.leap()
        control.obey()
        clock.tell_time()
        clock.keep_pace(_SLACK_US if timeout_ms else 1000)
        self._look()
        while not self.found and clock.ms - started_ms < timeout_ms:
            hurried = clock.ms + timeout_ms < clock.hurry_until_ms
            clock.advance(clock.to_tick_us(max(1, timeout_ms // 10) if hurried else 1))
            # The board's time is already spent, so the host may as well answer early.
            wait_ms = clock.lead_us() // 1000
            if wait_ms > 0 and network.can_talk():
                self.real.ipoll(wait_ms)
            elif wait_ms > 0:
                clock.keep_pace()
            control.obey()
            self._look()
        return self.found

    poll = ipoll
