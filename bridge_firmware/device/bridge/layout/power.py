"""Switching the chains' supplies: on before the first frame, and off a while after the last light.

A chain without power is paused, so that its data pin stays low and cannot feed the LEDs.
"""

from time import ticks_diff

from machine import Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain

_LINGER_MS = const(10_000)

# These are the states of a switch.
_OFF = const(0)
_WAKING = const(1)
_ON = const(2)
_ENDING = const(3)  # The switch waits for the outputs to fall silent.


class _Switch:
    def __init__(self, number: int, level: int, now: int) -> None:
        self.number = number
        self.level = level  # This level switches the supply on.
        self.pin = Pin(number, Pin.OUT, value=1 - level)
        self.state = _OFF
        self.wake_ms = 0
        self.since = now  # This is the tick at which it entered its state, or last had a lit chain.

    def feeds(self, chain: "Chain") -> bool:
        return bool(chain.power) and chain.power["pin"] == self.number

    def _enter(self, state: int, chains: "list[Chain]", now: int) -> None:
        self.state, self.since = state, now
        self.pin.value(1 - self.level if state == _OFF else self.level)
        for chain in chains:
            if self.feeds(chain):
                chain.output.paused = state != _ON
                chain.stack.due = now
                chain.meter.settle_ms = chain.meter.settle_ms or 400

    def step(self, chains: "list[Chain]", now: int) -> None:
        is_lit = is_busy = False
        for chain in chains:
            if self.feeds(chain):
                is_lit = is_lit or not chain.is_dark()
                is_busy = is_busy or (self.state == _ENDING and not chain.output.is_silent(now))
        elapsed_ms = ticks_diff(now, self.since)
        if self.state == _OFF:
            if is_lit:
                self._enter(_WAKING, chains, now)
        elif self.state == _WAKING:
            if elapsed_ms > self.wake_ms:
                self._enter(_ON, chains, now)
        elif self.state == _ENDING:
            if is_lit or not is_busy:
                self._enter(_ON if is_lit else _OFF, chains, now)
        elif is_lit:
            self.since = now
        elif elapsed_ms >= _LINGER_MS:
            self._enter(_ENDING, chains, now)


class Power:
    def __init__(self) -> None:
        self.switches: list[_Switch] = []

    def take(self, chains: "list[Chain]", now: int) -> bool:
        """Set up the switches of a new layout before it sends, and return whether it has any.

        A supply that is on stays on through the change.
        """
        kept: list[_Switch] = []
        for chain in chains:
            if not chain.power:
                continue
            wanted = chain.power["pin"], chain.power["level"]
            found = [each for each in kept + self.switches if (each.number, each.level) == wanted]
            switch = found[0] if found else _Switch(wanted[0], wanted[1], now)
            if switch not in kept:
                kept.append(switch)
                switch.wake_ms = 0
            switch.wake_ms = max(switch.wake_ms, chain.power["wake_ms"])
            chain.output.paused = switch.state != _ON
        in_use = [each.number for each in kept] + [pin for chain in chains for pin in chain.pins]
        for switch in self.switches:
            if switch.number not in in_use:
                switch.pin.value(1 - switch.level)
                switch.pin.init(Pin.IN)
        self.switches = kept
        return bool(kept)

    def step(self, chains: "list[Chain]", now: int) -> bool:
        """Advance the switches, and return whether any is on its way to on or off."""
        is_switching = False
        for switch in self.switches:
            switch.step(chains, now)
            is_switching = is_switching or switch.state in (_WAKING, _ENDING)
        return is_switching
