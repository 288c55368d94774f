"""The connected clients, as the rest of the bridge addresses them."""

from . import keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain
    from .connection import Connection


class Clients:
    def __init__(self) -> None:
        self.connections: list[Connection] = []  # They are in order of arrival.

    def publish(self, key: int) -> None:
        """Have every subscribed client sent an entity's state."""
        for connection in self.connections:
            if connection.subscribed:
                connection.stale.add(key)

    def publish_news(self, chain: "Chain") -> None:
        """Publish those of a chain's lights whose states have changed."""
        for light in chain.news():
            self.publish(keys.of(light, keys.LIGHT))

    def dismiss(self, but: "Connection | None" = None) -> None:
        """Make clients connect again, which is how the API says that the entities changed."""
        for connection in self.connections:
            if connection is not but:
                connection.dismiss()

    def drop(self) -> None:
        """Close every connection to free its memory. The clients come back by themselves."""
        for connection in self.connections:
            connection.close()
