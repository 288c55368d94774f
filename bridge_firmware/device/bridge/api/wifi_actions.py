"""The actions that change and report the Wi-Fi network."""

from micropython import const

from .. import checked
from ..refusal import Refusal
from ..small import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .connection import Connection
    from .context import Context

_ATTEMPT_S = const(300)
_JOINING_BYTES = const(4000)


def get_wifi(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    errands = context.errands()
    ssid = errands.store.header.get("ssid", "")
    kept = errands.wifi.last_attempt_worked
    return {"ssid": ssid, "trying": errands.attempt_is_running, "kept": kept}


def set_wifi(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    errands = context.errands()
    fields = checked.parse(request)
    ssid, password = checked.text(fields, "ssid", 32), fields.get("password", "")
    if not isinstance(password, str):
        raise Refusal("invalid", "password must be text")
    heap.need(_JOINING_BYTES)
    from ..setup import joining

    settings = joining.settings_for(ssid.encode(), password.encode())
    joining.try_network(
        errands, settings, _ATTEMPT_S, lambda: errands.wifi.was_reached, lambda kept: None
    )
    return {}
