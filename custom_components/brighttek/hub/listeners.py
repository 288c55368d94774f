"""The callbacks that want to know when an entity of a bridge has changed."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from ..const import LOGGER


class Listeners:
    """Callbacks by the key of their entity. One that raises does not disturb the others."""

    def __init__(self) -> None:
        self._by_key: defaultdict[int, list[Callable[[], None]]] = defaultdict(list)

    def add(self, key: int, listener: Callable[[], None]) -> Callable[[], None]:
        """Add a listener, and return a function that removes it."""
        self._by_key[key].append(listener)
        return lambda: self._by_key[key].remove(listener)

    def tell(self, keys: Iterable[int]) -> None:
        """Call the listeners of some entities."""
        for listener in [each for key in keys for each in self._by_key.get(key, ())]:
            try:
                listener()
            except Exception:
                LOGGER.exception("An entity could not take up its new state")

    def tell_all(self) -> None:
        """Call every listener."""
        self.tell(self._by_key)
