"""The parts of the bridge that commands, actions and states work with."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import NamedTuple

    from ..board.health import Health
    from ..layout.running import Layout
    from ..net.wifi import Wifi
    from ..setup.errands import Errands
    from .clients import Clients

    class Context(NamedTuple):
        layout: Layout
        clients: Clients
        health: Health
        wifi: Wifi
        jobs: list[Iterator[None]]
        errands: Callable[[], Errands]
        restart: Callable[[], None]
        on_reached: Callable[[], None]  # It is called when a client with the key says hello.

else:
    Context = namedtuple(
        "Context",
        ("layout", "clients", "health", "wifi", "jobs", "errands", "restart", "on_reached"),
    )
