"""Staying on the stored Wi-Fi network."""

from binascii import hexlify

import network
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

GONE_S = const(600)  # without a network, after which the bridge opens its own
_RETRY_MS = const(20_000)


class Wifi:
    kept = False  # the network that was tried last
    reached = False  # by a client with the key, since the bridge last changed networks

    def __init__(self) -> None:
        try:
            self.wlan = network.WLAN(network.WLAN.IF_STA)
            self.wlan.active(True)
        except OSError as error:
            if "Memory" in str(error):
                print("Too little memory for Wi-Fi: this board needs PSRAM")  # for the installer
            raise
        self.wlan.config(pm=network.WLAN.PM_NONE)
        self.mac = hexlify(self.wlan.config("mac")).decode()
        self.name = "brighttek-" + self.mac[6:]
        network.hostname(self.name)
        self.settings: dict[str, Any] = {}
        self.address = ""
        self.groups: list[bytes] = []  # joining is not thread-safe, so it is done once a connection
        self.status = self.offline_ms = self.gone_s = 0

    def connect(self) -> None:
        self.offline_ms = 0
        if not self.settings:
            return
        try:
            self.wlan.connect(self.settings["ssid"], self.settings["password"])
        except OSError as error:
            print("Wi-Fi:", error)

    def disconnect(self) -> None:
        try:
            self.wlan.disconnect()
        except OSError:
            pass

    def check(self, chatty: bool) -> bool:
        """Call each second. Returns whether the bridge has come online, or has a new address."""
        status = self.wlan.status()
        address = self.wlan.ifconfig()[0] if status == network.STAT_GOT_IP else ""
        arrived = address not in ("", "0.0.0.0", self.address)
        if arrived or status != self.status or chatty:
            print("Wi-Fi status", status, self.name, address)  # the installer reads this line
        if arrived:
            self.groups.clear()
        self.status = status
        self.address = address
        self.offline_ms = 0 if address else self.offline_ms + 1000
        self.gone_s = 0 if address else self.gone_s + 1
        # The driver retries by itself, but not after a failed call or a lease that never came.
        if self.offline_ms >= _RETRY_MS:
            self.disconnect()
            self.connect()
        return arrived

    def rssi(self) -> "int | None":
        try:
            return int(self.wlan.status("rssi"))
        except OSError:
            return None
