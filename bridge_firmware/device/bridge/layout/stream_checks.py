"""Checking a profile's `stream` section."""

from ..checked import integer, one_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def check_stream(stream: "dict[str, Any]") -> None:
    filled = {"size": 510, "channel": 1, "artnet": 0, "wled": 0, "dims": False, "wakes": False}
    filled.update(stream)
    one_of(filled, "size", (510, 512))
    integer(filled, "channel", 1, filled["size"])
    integer(filled, "artnet", 0, 32_767)
    integer(filled, "wled", 0, 65_535)
    one_of(filled, "dims", (False, True))
    one_of(filled, "wakes", (False, True))
