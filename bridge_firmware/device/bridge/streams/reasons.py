"""The reasons why packets are not shown. If two hold at once, the higher is reported.

The numbers are part of the protocol.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    # A packet's outcome is 0, or the reason why no chain has a use for it, or else the answers to
    # it, each with its address.
    Outcome = int | Iterable[tuple[bytes | bytearray, Any]]

MALFORMED = const(1)
OUTSIDE = const(2)
UNSUPPORTED = const(3)
PREVIEW = const(4)
OUT_OF_ORDER = const(5)
NO_MEMORY = const(6)
LIGHT_OFF = const(7)
TURNED_OFF = const(8)
# The next two are reported even while a stream shows, since they are about a second sender.
OTHER_SENDER = const(9)
LOWER_PRIORITY = const(10)
# The bridge could not open the port, so that no packet can come at all.
NOT_LISTENING = const(11)
