"""`network`, with one access point in range."""

from . import clock, idf_heap, link

STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 1000, 1001, 1010
STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = 201, 202
_JOIN_MS = 100

in_range = link.config["wifi_up"]
builtin_mdns = False  # started with the first address, unless the port was taken
_wanted: "tuple[str, str] | None" = None
_since_ms = 0
_started = _active = False


def hostname(name: str) -> None:
    if len(name) > 32:
        raise ValueError


def _status() -> int:
    global builtin_mdns
    if not _wanted:
        return STAT_IDLE
    if clock.ms - _since_ms < _JOIN_MS:
        return STAT_CONNECTING
    if not in_range or _wanted[0] != link.config["ssid"]:
        return STAT_NO_AP_FOUND
    if _wanted[1] != link.config["password"]:
        return STAT_WRONG_PASSWORD
    builtin_mdns = True
    return STAT_GOT_IP


def online() -> bool:
    return _status() == STAT_GOT_IP


def can_talk() -> bool:
    return online() and idf_heap.network_has_room()


class WLAN:
    IF_STA, PM_NONE = 0, 0

    def __init__(self, interface: int) -> None:
        global _started
        if interface != WLAN.IF_STA:
            raise NotImplementedError("only the station is simulated")
        if not (_started or idf_heap.take(link.config["chip"]["wifi_bytes"])):
            raise OSError("WiFi Out of Memory")
        _started = True

    def active(self, active: bool) -> None:
        global _active
        _active = active

    def config(self, name: str = "", pm: int = 0) -> "bytes | None":
        return bytes.fromhex(link.config["mac"]) if name == "mac" else None

    def connect(self, ssid: str, password: str) -> None:
        global _wanted, _since_ms
        if not _active:
            raise OSError("Wifi Not Started")
        if _wanted and not online():
            raise OSError("Wifi Internal State Error")  # it is still trying
        _wanted, _since_ms = (ssid, password), clock.ms

    def disconnect(self) -> None:
        global _wanted
        _wanted = None

    def status(self, name: str = "") -> int:
        if not name:
            return _status()
        if not online():
            raise OSError("Wifi Not Connected")
        return -58

    def ifconfig(self) -> "tuple[str, ...]":
        return (link.config["address"] if online() else "0.0.0.0", "255.255.255.0", "", "")
