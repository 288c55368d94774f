"""The access point that a bridge opens when its network is gone, and its small web server."""

import hashlib
import socket
from binascii import hexlify
from time import ticks_diff, ticks_ms

import network
from micropython import const

from ..refusal import Refusal
from ..small import heap
from . import form, joining

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from .errands import Errands

_MOST_VISITS = const(2)  # A browser opens a spare connection besides the one that it uses.
_VISIT_MS = const(3000)
_READ_BYTES = const(256)
_VISIT_BYTES = const(5000)
_JOIN_S = const(45)
# The access point stays open this long after a success, so that the page can say so.
_GOODBYE_MS = const(15_000)


def password_for(key: bytes) -> str:
    return hexlify(hashlib.sha256(b"brighttek access point" + key).digest()[:8]).decode()


class _Portal:
    news = "This bridge cannot find its Wi-Fi network. Give it another."
    ssid = ""
    joined = False

    def __init__(self, errands: "Errands") -> None:
        self.errands = errands
        self.visits: list[Generator[bool, None, None]] = []

    def _on_end(self, kept: bool) -> None:
        self.joined = kept
        if kept:
            self.news = "The bridge is on %s. This network closes now." % self.ssid
        else:
            self.news = "It could not join %s. Check the name and the password." % self.ssid

    def _page(self, status: str, news: str) -> bytes:
        asks = not (self.errands.attempt_is_running or self.joined)
        return form.page(status, self.errands.wifi.name, news, self.ssid if asks else None)

    def answer_to(self, request: bytes) -> "bytes | None":
        try:
            fields = form.fields_of(request)
            if fields is None:
                return None
            if fields:
                ssid, password = fields.get(b"ssid", b""), fields.get(b"password", b"")
                if len(ssid) <= 32 and not self.errands.attempt_is_running:
                    self.ssid = ssid.decode()
                settings = joining.settings_for(ssid, password)
                joining.try_network(self.errands, settings, _JOIN_S, lambda: True, self._on_end)
                self.news = "Trying %s. If this network closes, it worked." % self.ssid
        except Refusal as refusal:
            return self._page("400 Bad Request", "Not taken: %s." % refusal.args[1])
        except ValueError:
            return self._page("400 Bad Request", "That request was not understood.")
        return self._page("200 OK", self.news)

    def _visit(self, sock: "Any") -> "Generator[bool, None, None]":
        started, request, answer = ticks_ms(), b"", None
        try:
            sock.setblocking(False)
            while answer != b"" and ticks_diff(ticks_ms(), started) < _VISIT_MS:
                if answer is None:
                    heap.need(_VISIT_BYTES)
                    # A read takes a gap of the size that it asks for, even if nothing has come.
                    while len(request) <= form.MOST_BYTES and (piece := sock.read(_READ_BYTES)):
                        request += piece
                    answer = self.answer_to(request)
                if answer:
                    answer = answer[sock.write(answer) or 0 :]
                yield True
        except (OSError, MemoryError):
            pass
        finally:
            sock.close()
        yield False

    def serve(self, listener: "Any") -> "Iterator[None]":
        errands = self.errands
        while errands.attempt_is_running or not errands.wifi.address:
            errands.wifi.no_network_s = 0
            self._step(listener)
            yield
        for _ in joining.wait(_GOODBYE_MS if self.joined else 0):
            self._step(listener)
            yield

    def _step(self, listener: "Any") -> None:
        if len(self.visits) < _MOST_VISITS:
            try:
                self.visits.append(self._visit(listener.accept()[0]))
            except OSError:
                pass
        self.visits = [visit for visit in self.visits if next(visit)]


def _set_retries(errands: "Errands", count: int) -> None:
    try:
        errands.wifi.wlan.config(reconnects=count)
    except OSError:
        # The port has taken the count by then. It only failed to write its other settings back.
        pass


def run(errands: "Errands") -> "Iterator[None]":
    """Open the access point, and serve the form until the bridge is on a network.

    The access point's password is derived from the key, so a bridge without a key opens none.
    """
    if not errands.key.value:
        return
    portal, listener = _Portal(errands), socket.socket()
    point = network.WLAN(network.WLAN.IF_AP)
    try:
        # Each time that the station tries to connect, the radio leaves the access point's channel.
        # So the driver's constant retries are turned off, and only those of `Wifi.check` remain.
        _set_retries(errands, 0)
        point.active(True)  # The driver takes no settings before this.
        password = password_for(errands.key.value)
        point.config(ssid=errands.wifi.name, key=password, security=network.WLAN.SEC_WPA2)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((point.ifconfig()[0], 80))
        listener.listen(2)
        listener.setblocking(False)
        print("Access point open as", errands.wifi.name)
        yield from portal.serve(listener)
    finally:
        for visit in portal.visits:
            visit.close()
        listener.close()
        point.active(False)
        _set_retries(errands, -1)
