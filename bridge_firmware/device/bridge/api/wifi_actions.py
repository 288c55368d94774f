"""The actions that change and report the Wi-Fi network."""

from micropython import const

from .. import checked
from ..board import memory
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Fields
    from ..setup.errands import Errands

_TRIAL_S = const(300)
_JOINING_BYTES = const(4000)


def get_wifi(errands: "Errands", request: str) -> "Fields":
    ssid = errands.store.header.get("ssid", "")
    return {"ssid": ssid, "trying": errands.trying, "kept": errands.wifi.kept}


def set_wifi(errands: "Errands", request: str) -> "Fields":
    fields = checked.parse(request)
    ssid, password = checked.text(fields, "ssid", 32), fields.get("password", "")
    if not isinstance(password, str):
        raise Refusal("invalid", "password must be text")
    memory.need(_JOINING_BYTES)
    from ..setup import joining

    settings = joining.settings_for(ssid.encode(), password.encode())
    joining.try_network(
        errands, settings, _TRIAL_S, lambda: errands.wifi.reached, lambda kept: None
    )
    return {}
