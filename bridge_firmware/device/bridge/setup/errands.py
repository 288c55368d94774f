"""Running errands, which are the slow tasks of changing networks.

An errand is a generator that the loop steps about five times a second. Unlike a job, it may last
for minutes and run beside other errands. So it never writes to the flash itself, but queues a job.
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
    attempt_is_running = False  # The bridge is trying a network other than the stored one.

    def __init__(
        self,
        wifi: "Wifi",
        store: "Store",
        key: "Key",
        layout: "Layout",
        jobs: "list[Iterator[None]]",
        drop_clients: "Callable[[], None]",
    ) -> None:
        self.wifi = wifi
        self.store = store
        self.key = key
        self.layout = layout
        self.jobs = jobs
        self.drop_clients = drop_clients
        self.running: list[Iterator[None]] = []

    def step_each(self) -> None:
        for i in range(len(self.running) - 1, -1, -1):
            try:
                next(self.running[i])
            except Exception as error:
                self.running.pop(i)
                if not isinstance(error, StopIteration):
                    sys.print_exception(error)
