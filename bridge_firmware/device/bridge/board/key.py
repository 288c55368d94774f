"""The key that clients must have."""

from binascii import a2b_base64

from .storage import Store


class Key:
    def __init__(self, faults: "set[str]") -> None:
        self.store = Store("key", faults)
        self.value = a2b_base64(self.store.header.get("key", ""))  # It is empty on a new bridge.
