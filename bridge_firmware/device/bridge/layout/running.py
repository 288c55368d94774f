"""The chains that are running, and keeping their states."""

from time import ticks_diff, ticks_ms

from micropython import const

from ..board.storage import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from ..lights.chain import Chain
    from ..lights.light import Light
    from ..lights.saved import SavedStates
    from ..output.turns import Outputs

_BURST = const(30)  # This many layouts can be stored in a row, and after that one every 10 s.


class Layout:
    """It holds the running chains. Only `switching` replaces them.

    A job that may do so calls `make_way` first. `switching` then calls `on_chains` with no chains
    before the change, and with the new ones after it.
    """

    trial_client: "Any" = None  # While a trial runs, this is the client that started it.
    trial_seconds_left = 0
    needs_restart = False  # The bridge restarts into the stored layout when the running job ends.
    stores_left = _BURST
    last_changed: "Chain | None" = None
    change_handled_at = 0  # This is the tick at which the last change was dealt with.

    def __init__(
        self,
        saved: "SavedStates",
        outputs: "Outputs",
        on_chains: "Callable[[list[Chain]], None]",
        make_way: "Callable[[], None]",
        publish_news: "Callable[[Chain], None]",
    ) -> None:
        self.journal = saved.journal
        self.faults = saved.journal.faults
        self.store = Store("layout", self.faults)
        self.saved = saved
        self.outputs = outputs
        self.on_chains = on_chains
        self.make_way = make_way
        self.publish_news = publish_news
        self.chains: list[Chain] = []
        self.stored: list[int] = []  # These are the checksums of the stored chains.
        # There is no memory for the stored chains with these checksums.
        self.left_out: list[int] = []

    def find(self, light_id: int) -> "tuple[Chain, Light] | None":
        for chain in self.chains:
            for light in chain.lights:
                if light.id == light_id:
                    return chain, light
        return None

    def changed(self, chain: "Chain") -> None:
        """Have a changed chain saved, sent to its LEDs soon, and reported to the clients."""
        self.saved.changed()
        self.last_changed = chain
        chain.was_changed = True
        self.publish_news(chain)

    def send_fresh_frame(self, now: int) -> bool:
        """Send a fresh command's frame, if it is due, before any client is told about it.

        In a burst only the first command gets this, or each would wait for a frame of its own.
        """
        chain, self.last_changed = self.last_changed, None
        if chain is None or chain.output.paused or ticks_diff(now, chain.stack.due) < 0:
            return False
        is_burst = self.outputs.share_is_left(self.change_handled_at, now)
        if not is_burst:
            self.outputs.fill_rings()
            self.outputs.send(chain.output, now)
        self.change_handled_at = ticks_ms()
        return not is_burst

    def each_second(self, uptime_s: int) -> bool:
        """Count a second, and return whether a trial has run out or lost its client."""
        if uptime_s % 10 == 0:
            self.stores_left = min(self.stores_left + 1, _BURST)
        self.trial_seconds_left = max(self.trial_seconds_left - 1, -1)
        return bool(self.trial_client and (self.trial_client.closed or self.trial_seconds_left < 0))

    def _may_erase(self) -> bool:
        """Return whether every endless chain is dark, since an erase would garble a lit one."""
        return all(chain.is_dark() for chain in self.chains if chain.output.ring_bytes)

    def add_flash_job(self, elapsed_ms: int, jobs: "list[Iterator[None]]") -> None:
        """Add a job if states are due, or if sectors can be erased ahead without harm."""
        due = self.saved.is_due(elapsed_ms)
        if jobs:
            return
        if self.journal.needs_tidying() and self._may_erase():
            jobs.append(self.outputs.hushed(self._erase_ahead(jobs)))
        elif due and not self.journal.sectors.erases_to_program:
            jobs.append(self.saved.save(self.chains, self.stored))
        elif due and self._may_erase():
            jobs.append(self.save_states())

    def _erase_ahead(self, jobs: "list[Iterator[None]]") -> "Iterator[None]":
        """Tidy the journal until that is done, an endless chain is lit, or another job waits."""
        from ..board.tidying import tidy

        while self.journal.needs_tidying() and self._may_erase() and len(jobs) == 1:
            yield from tidy(self.journal)

    def make_room(self) -> "Iterator[None]":
        """Erase all the sectors that the journal wants, or as many as a client can wait for."""
        from ..board.tidying import make_room

        yield from make_room(self.journal)

    def save_states(self) -> "Iterator[None]":
        """Save now, even if the endless chains must go dark for it."""
        erases = self.journal.sectors.erases_to_program
        if not erases:
            yield from self.saved.save(self.chains, self.stored)
        if self.saved.unsaved and (erases or self.journal.needs_tidying()):
            yield from self.outputs.hushed(self._tidy_and_save())

    def _tidy_and_save(self) -> "Iterator[None]":
        yield from self.make_room()
        yield from self.saved.save(self.chains, self.stored)
