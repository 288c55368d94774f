"""`network`, after ports/esp32/network_wlan.c: the station, and the board's own access point."""

from . import clock, idf_heap, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 1000, 1001, 1010
STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = 201, 202
ACCESS_POINT_ADDRESS = "192.168.4.1"
_JOIN_MS = 100
_SCAN_US = 1_600_000  # A scan spends about 120 ms on each of 13 channels.
_ACCESS_POINT_BYTES = 6000  # This is a guess.

# This is about the first network. Its neighbours are always in range.
in_range = link.config["wifi_up"]
# MicroPython's own mDNS takes its UDP port, if that is free, once there is an address.
builtin_mdns = False
_networks = [(link.config["ssid"], link.config["password"], True)]
_networks.extend(link.config["neighbours"])
_wanted: "tuple[str, str] | None" = None
_found: "Any" = None  # This network has the wanted name.
_since_ms = 0
_failure = 0  # A driver that was told not to try again keeps its reason for giving up here.
_retries = True
_started = _active = _access_point_active = False


def hostname(name: str) -> None:
    if len(name) > 32:
        raise ValueError


def _is_there(network: "Any") -> bool:
    return bool(network and (in_range or network is not _networks[0]))


def _status() -> int:
    global builtin_mdns, _failure
    if not _wanted:
        return STAT_IDLE
    if clock.ms - _since_ms < _JOIN_MS:
        return STAT_CONNECTING
    if _failure:
        return _failure
    if _is_there(_found) and _wanted[1] == _found[1]:
        builtin_mdns = True
        return STAT_GOT_IP
    status = STAT_WRONG_PASSWORD if _is_there(_found) else STAT_NO_AP_FOUND
    _failure = 0 if _retries else status
    return status


def _is_trying() -> bool:
    return bool(_wanted and not online() and not _failure)


def online() -> bool:
    return _status() == STAT_GOT_IP


def can_talk() -> bool:
    return online() and _found[2] and idf_heap.network_has_room()


def access_point_talks() -> bool:
    """While the station searches, the radio is on other channels."""
    return _access_point_active and not _is_trying() and idf_heap.network_has_room()


class _AccessPoint:
    def active(self, active: bool) -> None:
        global _access_point_active
        if active and not _access_point_active:
            if not idf_heap.take(_ACCESS_POINT_BYTES):
                raise OSError("WiFi Out of Memory")
            # The access point has no password until it is configured.
            clock.emit(link.ACCESS_POINT, data=b"ESP_000000\n")
        elif _access_point_active and not active:
            idf_heap.give_back(_ACCESS_POINT_BYTES)
            clock.emit(link.ACCESS_POINT)
        _access_point_active = active

    def config(self, *, ssid: str, key: str, security: int = 0) -> None:
        if not _access_point_active:
            raise OSError("Wifi Invalid Mode")
        if security and not 8 <= len(key) <= 63:
            raise OSError("Wifi Invalid Password")
        password = key if security == WLAN.SEC_WPA2 else ""
        clock.emit(link.ACCESS_POINT, data=(ssid + "\n" + password).encode())

    def ifconfig(self) -> "tuple[str, ...]":
        return (ACCESS_POINT_ADDRESS, "255.255.255.0", ACCESS_POINT_ADDRESS, "")


class WLAN:
    IF_STA, IF_AP, PM_NONE, SEC_WPA2 = 0, 1, 0, 3

    def __new__(cls, interface: int) -> "Any":
        global _started
        if not (_started or idf_heap.take(link.config["chip"]["wifi_bytes"])):
            raise OSError("WiFi Out of Memory")
        _started = True
        return _AccessPoint() if interface == WLAN.IF_AP else object.__new__(cls)

    def __init__(self, interface: int) -> None:
        if interface != WLAN.IF_STA:
            raise ValueError("invalid WLAN interface identifier")

    def active(self, active: bool) -> None:
        global _active
        _active = active

    def config(self, name: str = "", pm: int = 0, reconnects: "int | None" = None) -> "Any":
        global _retries
        if name == "mac":
            return bytes.fromhex(link.config["mac"])
        was_trying = _is_trying()
        if reconnects is not None:
            _retries = reconnects != 0
        if was_trying:
            # The port writes all settings back, which fails while the driver is connecting.
            raise OSError("Wifi Internal State Error")
        return None

    def connect(self, ssid: str, password: str) -> None:
        global _wanted, _found, _since_ms, _failure
        if not _active:
            raise OSError("Wifi Not Started")
        if _is_trying():
            raise OSError("Wifi Internal State Error")
        _wanted, _since_ms, _failure, _found = (ssid, password), clock.ms, 0, None
        for network in _networks:
            if network[0] == ssid:
                _found = network

    def disconnect(self) -> None:
        global _wanted
        _wanted = None

    def scan(self) -> "list[tuple[bytes, bytes, int, int, int, bool]]":
        if _is_trying():
            return []
        clock.stall(_SCAN_US)
        return [
            (network[0].encode(), bytes(6), 1, -58 - i, WLAN.SEC_WPA2 if network[1] else 0, False)
            for i, network in enumerate(_networks)
            if _is_there(network)
        ]

    def status(self, name: str = "") -> int:
        if not name:
            return _status()
        if not online():
            raise OSError("Wifi Not Connected")
        return -58

    def ifconfig(self) -> "tuple[str, ...]":
        return (link.config["address"] if online() else "0.0.0.0", "255.255.255.0", "", "")
