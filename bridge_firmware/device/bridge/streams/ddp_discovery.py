"""Answering the DDP queries with which xLights finds its controllers."""

import json

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..net.wifi import Wifi
    from .feed import Feed
    from .reasons import Outcome

_REPLY = const(0x45)
_CONFIG_ID = const(250)
_STATUS_ID = const(251)


def answers(target: int, feeds: "list[Feed]", wifi: "Wifi", sender: "Any") -> "Outcome":
    if target == _STATUS_ID:
        about = {"man": "Brighttek", "mod": wifi.name, "mac": wifi.mac, "push": True}
        text = json.dumps({"status": about})
    elif target == _CONFIG_ID:
        chains = [feed.chain for feed in feeds]
        ports = [{"port": c.pins[0], "l": c.stack.pixels, "ss": c.ddp_offset // 3} for c in chains]
        text = json.dumps({"config": {"ip": wifi.address, "ports": ports}})
    else:
        return 0
    header = bytes((_REPLY, 0, 0, target, 0, 0, 0, 0, len(text) >> 8, len(text) & 255))
    return [(header + text.encode(), sender)]
