"""Keeping the lights' settings over a power cut, without wearing out the flash."""

import json
from binascii import a2b_base64, b2a_base64

from micropython import const

from ..board.storage import Store
from ..refusal import Refusal
from .light import PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .chain import Chain

_QUIET_MS = const(7000)
_LONGEST_MS = const(60_000)  # changes that never pause are saved this often
_RETRY_MS = const(600_000)
_CANVAS_BYTES = const(192)


def _records(chains: "list[Chain]") -> "Iterator[str]":
    for chain in chains:
        for light in chain.lights:
            yield json.dumps(light.export())
        if any(light.effect == PIXELS for light in chain.lights):
            for at in range(0, len(chain.canvas), _CANVAS_BYTES):
                data = b2a_base64(bytes(chain.canvas[at : at + _CANVAS_BYTES])).decode().strip()
                yield json.dumps([chain.base.id, at, data])


class Memory:
    def __init__(self, faults: "set[str]") -> None:
        self.store = Store("states", faults)
        # A damaged file with no good copy is replaced too, or it would be reported at every boot.
        self.unsaved = "damaged:states" in faults and not self.store.good
        self.quiet_ms = self.unsaved_ms = 0

    def changed(self) -> None:
        self.unsaved = True
        self.quiet_ms = 0

    def is_due(self, elapsed_ms: int) -> bool:
        if self.unsaved:
            self.quiet_ms += elapsed_ms
            self.unsaved_ms += elapsed_ms
        return self.quiet_ms >= _QUIET_MS or self.unsaved_ms >= _LONGEST_MS

    def save(self, chains: "list[Chain]") -> "Iterator[None]":
        if self.unsaved:
            self.unsaved = False
            self.quiet_ms = self.unsaved_ms = 0
            try:
                yield from self.store.save({}, _records(chains))
            except (Refusal, MemoryError):
                self.unsaved = True
                self.quiet_ms = self.unsaved_ms = -_RETRY_MS

    def restore(self, chain: "Chain") -> "Iterator[None]":
        """Give a new chain the settings that were saved under its ids."""
        for text in self.store.records():
            record = json.loads(text)
            if len(record) > 3:
                for light in chain.lights:
                    if light.id == record[0]:
                        light.load(record)
            elif record[0] == chain.base.id and chain.make_canvas(True):
                data = a2b_base64(record[2])[: max(0, len(chain.canvas) - record[1])]
                chain.canvas[record[1] : record[1] + len(data)] = data
            yield
