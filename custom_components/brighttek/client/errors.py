"""The ways in which talking to a bridge can fail."""

# MicroPython's collector keeps whatever a stale word points at, which can be a whole module.
_UNCOLLECTED_BYTES = 5000


class BridgeError(Exception):
    """Talking to a bridge failed. `reason` is a translation key."""

    reason = "cannot_connect"


class NotABridgeError(BridgeError):
    """The device that answered is not a bridge."""

    reason = "not_a_bridge"


class WrongBridgeError(BridgeError):
    """A device with another MAC address answered."""

    reason = "wrong_bridge"


class WrongKeyError(BridgeError):
    """The bridge has another key."""

    reason = "wrong_key"

    def __init__(self, mac: str) -> None:
        super().__init__("the bridge has another key")
        self.mac = mac


class RefusedError(BridgeError):
    """The bridge understood a request and refused it. docs/protocol.md lists the codes."""

    reason = "refused"

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.code, _, self.detail = message.partition(": ")

    @property
    def may_pass(self) -> bool:
        """Return whether the bridge may only be short of memory that it has not collected yet."""
        is_little = self.detail.isdecimal() and int(self.detail) <= _UNCOLLECTED_BYTES
        return self.code == "no_memory" and is_little


class NoRowError(RefusedError):
    """The table of a board without PSRAM has no row for a layout."""

    CODES = ("not_listed", "no_memory", "no_ring")

    @property
    def may_pass(self) -> bool:
        """Return False, since the table does not change."""
        return False
