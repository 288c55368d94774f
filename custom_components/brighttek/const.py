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


class Relation(StrEnum):
    """How a light command stands to the one before it on its chain. Each is an action's name."""

    SAME_CALL = "same_call"
    STEP_DOWN = "step_down"  # a relative one, which starts a new call
    SAME_DIMMING = "same_dimming"  # both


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
    SIGNAL = 10
    UPTIME = 11
    MEMORY = 12
    FAULTS = 13
    RESTART = 14
    IDENTIFY = 15
    # A light's kinds from 10 on are not the bridge's, and stand here 16 higher.
    DROPOUTS = 26

    def key(self, light_id: int = 0) -> int:
        """Return the bridge's key for this entity of a light, or of the bridge itself."""
        return light_id * 16 + self % 16

    @classmethod
    def of(cls, key: int) -> "Kind":
        """Return the kind of entity that has a key. Raises ValueError for newer firmware's."""
        light_id, kind = divmod(key, 16)
        return cls(kind + 16 if light_id and kind >= cls.SIGNAL else kind)
