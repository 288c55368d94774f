"""The chains that are running."""

from ..board.storage import Store
from ..lights.chain import Chain
from ..lights.meter import Meter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..lights.light import Light
    from ..lights.saved import SavedStates
    from ..output.turns import Outputs


class Layout:
    """`switching` changes it, and calls `on_chains` with none before and the new ones after."""

    def __init__(
        self,
        saved: "SavedStates",
        outputs: "Outputs",
        faults: "set[str]",
        on_chains: "Callable[[list[Chain]], None]",
    ) -> None:
        self.store = Store("layout", faults)
        self.saved = saved
        self.outputs = outputs
        self.faults = faults
        self.on_chains = on_chains
        self.chains: list[Chain] = []
        self.meters: dict[int, Meter] = {}
        self.left_out: list[int] = []  # checksums of stored chains for which there is no memory

    def find(self, light_id: int) -> "tuple[Chain, Light] | None":
        for chain in self.chains:
            for light in chain.lights:
                if light.id == light_id:
                    return chain, light
        return None

    def may_erase(self) -> bool:
        """Return whether no chain that needs an endless signal has anything to show."""
        return all(chain.is_dark() for chain in self.chains if chain.output.ring_bytes)

    def save_states(self) -> "Iterator[None]":
        """Save now, even if the endless chains must go dark for it."""
        journal = self.saved.journal
        if not journal.sectors.erases_to_program:
            yield from self.saved.save(self.chains)
        if self.saved.unsaved and (journal.needs_tidying() or journal.sectors.erases_to_program):
            yield from self.outputs.hushed(self._tidy_and_save())

    def _tidy_and_save(self) -> "Iterator[None]":
        while self.saved.journal.needs_tidying():
            yield from self.saved.journal.tidy()
        yield from self.saved.save(self.chains)
