"""Staying on the stored Wi-Fi network."""

from binascii import hexlify

import network
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NO_NETWORK_S = const(600)  # After this long without a network, the bridge opens one of its own.
_RETRY_MS = const(20_000)


class Wifi:
    last_attempt_worked = False  # The latest attempt to join another network succeeded.
    # This says whether a client with the key has connected since the bridge last changed networks.
    was_reached = False

    def __init__(self) -> None:
        try:
            self.wlan = network.WLAN(network.WLAN.IF_STA)
            self.wlan.active(True)
        except OSError as error:
            if "Memory" in str(error):
                # The installer looks for this line.
                print("Too little memory for Wi-Fi: this board needs PSRAM")
            raise
        self.wlan.config(pm=network.WLAN.PM_NONE)
        self.mac = hexlify(self.wlan.config("mac")).decode()
        self.name = "brighttek-" + self.mac[6:]
        network.hostname(self.name)
        self.settings: dict[str, Any] = {}
        self.address = ""
        # These multicast groups have been joined. Joining is not thread-safe in the port, so each
        # group is joined only once after Wi-Fi connects.
        self.groups: list[bytes] = []
        self.status = self.offline_ms = self.no_network_s = 0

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
        """Keep Wi-Fi connected, and return whether the bridge has just got an address.

        It is called once a second. With `chatty`, it prints the status even if that has not
        changed.
        """
        status = self.wlan.status()
        address = self.wlan.ifconfig()[0] if status == network.STAT_GOT_IP else ""
        arrived = address not in ("", "0.0.0.0", self.address)
        if arrived or status != self.status or chatty:
            print("Wi-Fi status", status, self.name, address)  # The installer reads this line.
        if arrived:
            self.groups.clear()
        self.status = status
        self.address = address
        self.offline_ms = 0 if address else self.offline_ms + 1000
        self.no_network_s = 0 if address else self.no_network_s + 1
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
