"""Constants for the Brighttek integration."""

import logging
from enum import IntEnum, StrEnum
from typing import Final

DOMAIN: Final = "brighttek"
LOGGER: Final = logging.getLogger(__package__)
MANUFACTURER: Final = "Brighttek"
PROTOCOL: Final = 1

CONF_KEY: Final = "key"
CONF_BUDGET: Final = "budget_ma"
SUBENTRY_CHAIN: Final = "chain"

# These are the ways in which a light can come on and go off.
STYLES: Final = ("fade", "forward", "backward", "outward", "inward", "dissolve")

# The bridge reports with one of these numbers why a stream's packets are not shown.
STREAM_REASONS: Final = {
    1: "malformed",
    2: "outside",
    3: "unsupported",
    4: "preview",
    5: "out_of_order",
    6: "no_memory",
    7: "light_off",
    8: "turned_off",
    9: "other_sender",
    10: "lower_priority",
    11: "not_listening",
}


class Relation(StrEnum):
    """How a light command relates to the one before it on its chain. Each names an action."""

    SAME_CALL = "same_call"
    STEP_DOWN = "step_down"  # The command is a relative step down, and starts a new call.
    SAME_DIMMING = "same_dimming"  # The command is a relative step down within the same call.


class Kind(IntEnum):
    """The kinds of entity. The lower-case names are part of unique ids."""

    LIGHT = 0
    SPEED = 1
    INTENSITY = 2
    PALETTE = 3
    CURRENT = 4
    POWER = 5
    ENERGY = 6
    FRAME_RATE = 7
    LIMITING = 8
    STREAMING = 9
    SIGNAL = 10  # This is the strength of the Wi-Fi. Released unique ids have this name.
    UPTIME = 11
    MEMORY = 12
    FAULTS = 13
    RESTART = 14
    IDENTIFY = 15
    # From 10 on, a number means one kind for the bridge and another for a light. To keep the two
    # apart, a light's kinds are 16 higher here than in the protocol.
    DROPOUTS = 26
    STREAM_REASON = 27
    TRANSITION_STYLE = 28
    SIGNALS = 29

    def key(self, light_id: int = 0) -> int:
        """Return the bridge's key for this entity of a light, or of the bridge itself."""
        return light_id * 16 + self % 16

    @classmethod
    def of(cls, key: int) -> "Kind":
        """Return the kind of entity that has a key. Raises ValueError for an unknown kind."""
        light_id, kind = divmod(key, 16)
        return cls(kind + 16 if light_id and kind >= cls.SIGNAL else kind)
