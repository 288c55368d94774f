"""The key that clients must have."""

from binascii import a2b_base64, b2a_base64

from .storage import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class Key:
    def __init__(self, faults: "set[str]") -> None:
        self.store = Store("key", faults)
        self.value = a2b_base64(self.store.header.get("key", ""))  # empty on a new bridge

    def replace(self, value: bytes) -> "Iterator[None]":
        """Raises a Refusal. This may erase."""
        from . import storing

        header = {"key": b2a_base64(value).decode().strip()}
        yield from storing.save(self.store, header)
        self.value = value
        # Again, so that the copy to fall back on does not hold a key that nobody has any more.
        yield from storing.try_save(self.store, header)
