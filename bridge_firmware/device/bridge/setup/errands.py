"""The errands that are running, and what they work with.

An errand is a generator that the loop steps about five times a second. Unlike a job it may last for
minutes, beside other errands, so it leaves the flash to a job.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..board.key import Key
    from ..board.storage import Store
    from ..layout.running import Layout
    from ..net.wifi import Wifi


class Errands:
    trying = False  # a network that is not the stored one

    def __init__(
        self,
        wifi: "Wifi",
        store: "Store",
        key: "Key",
        layout: "Layout",
        jobs: "list[Iterator[None]]",
        drop: "Callable[[], None]",
    ) -> None:
        self.wifi = wifi
        self.store = store
        self.key = key
        self.layout = layout
        self.jobs = jobs
        self.drop = drop  # all clients
        self.running: list[Iterator[None]] = []

    def step_each(self) -> None:
        for i in range(len(self.running) - 1, -1, -1):
            try:
                next(self.running[i])
            except Exception as error:
                self.running.pop(i)
                if not isinstance(error, StopIteration):
                    sys.print_exception(error)
