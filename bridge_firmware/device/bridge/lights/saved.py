"""When the lights' settings are saved, so that they outlast a power cut."""

from micropython import const

from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.journal import Journal
    from .chain import Chain

_QUIET_MS = const(7000)
_LONGEST_MS = const(60_000)  # Changes that never pause are saved this often.
_RETRY_MS = const(600_000)


class SavedStates:
    unsaved = False
    quiet_ms = unsaved_ms = 0

    def __init__(self, journal: "Journal") -> None:
        self.journal = journal

    def changed(self) -> None:
        self.unsaved = True
        self.quiet_ms = 0

    def is_due(self, elapsed_ms: int) -> bool:
        if self.unsaved:
            self.quiet_ms += elapsed_ms
            self.unsaved_ms += elapsed_ms
        return self.quiet_ms >= _QUIET_MS or self.unsaved_ms >= _LONGEST_MS

    def save(self, chains: "list[Chain]", stored: "list[int]") -> "Iterator[None]":
        """Save what has changed. `stored` has the checksums of the stored layout's chains.

        If saving fails, `unsaved` is true afterwards.
        """
        if not self.unsaved:
            return
        faults = self.journal.faults
        self.unsaved = False
        self.quiet_ms = self.unsaved_ms = 0
        try:
            from .records import save_lights

            yield from save_lights(self.journal, chains, stored)
            faults.discard("unsaved")
        except (Refusal, MemoryError) as error:
            self.unsaved = True
            if "storage" in faults:
                self.quiet_ms = self.unsaved_ms = -_RETRY_MS
            elif error.args[:1] == ("no_room",):
                faults.add("unsaved")
