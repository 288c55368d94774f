"""Noticing that a boot went wrong: restarts in a row, and new firmware that nobody can reach."""

import os
from binascii import hexlify

import machine
from micropython import const

from .storage import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# Boots in a row that did not last, after which the lights stay off; and the outputs too.
DARK_AFTER = const(4)
IDLE_AFTER = const(6)
_STABLE_S = const(30)
_TRIAL_S = const(300)


class Health:
    def __init__(
        self, slot: str, on_trial: bool, faults: "set[str]", jobs: "list[Iterator[None]]"
    ) -> None:
        self.slot = slot
        self.on_trial = on_trial
        self.jobs = jobs
        self.boot_id = hexlify(os.urandom(4)).decode()
        self.uptime_s = 0
        self.store = Store("boots", faults)
        self.failed_boots = self.store.header.get("count", 0)

    def count_boot(self) -> "Iterator[None]":
        """The count is in flash, because a brown-out need not spare any other memory."""
        if self.failed_boots < IDLE_AFTER:
            yield from self.store.try_save({"count": self.failed_boots + 1})

    def forgive(self) -> "Iterator[None]":
        if self.store.header.get("count"):
            yield from self.store.try_save({"count": 0})

    def reached(self) -> None:
        """A client with the key got through, so this firmware can be updated again."""
        if self.on_trial:
            self.jobs.append(self._keep_firmware())

    def _keep_firmware(self) -> "Iterator[None]":
        if self.on_trial:
            os.rename("trying.json", "slot.json")
            self.on_trial = False
        yield

    def each_second(self) -> None:
        self.uptime_s += 1
        if self.uptime_s == _STABLE_S:
            self.jobs.append(self.forgive())
        if self.uptime_s == _TRIAL_S and self.on_trial:
            machine.reset()
