"""An attempt to join another network, which is stored only once it has worked."""

from time import ticks_diff, ticks_ms

import network
from micropython import const

from ..board import storing
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from .errands import Errands

# The bridge stays on the old network this long, so that the request can be answered.
_ANSWER_MS = const(500)
_LEAVING_MS = const(2000)


def settings_for(ssid: bytes, password: bytes) -> "dict[str, Any]":
    """Return what is stored for a network. Raises a Refusal, which never quotes the password."""
    if not 0 < len(ssid) <= 32 or b"\0" in ssid:
        raise Refusal("invalid", "a network's name has 1 to 32 bytes")
    is_hex = len(password) == 64 and not password.strip(b"0123456789abcdefABCDEF")
    if (password and not (8 <= len(password) <= 63 or is_hex)) or b"\0" in password:
        raise Refusal("invalid", "a password has 8 to 63 characters, or 64 hexadecimal digits")
    try:
        return {"ssid": ssid.decode(), "password": password.decode()}
    except UnicodeError:
        raise Refusal("invalid", "the name or the password is not UTF-8")


def wait(most_ms: int, until: "Callable[[], object]" = bool) -> "Generator[None, None, bool]":
    """Wait for `until` to come true, and return whether it did within `most_ms`."""
    started = ticks_ms()
    while not until():
        if ticks_diff(ticks_ms(), started) >= most_ms:
            return False
        yield
    return True


def _switch(errands: "Errands", settings: "dict[str, Any]") -> "Iterator[None]":
    wifi = errands.wifi
    errands.drop_clients()
    yield  # This lets the clients hear that their connections have closed.
    wifi.offline_ms = 0
    wifi.disconnect()
    # The driver leaves in its own time, and until then it reports the old address.
    yield
    yield from wait(_LEAVING_MS, lambda: wifi.wlan.status() != network.STAT_GOT_IP)
    errands.drop_clients()
    wifi.was_reached = False
    wifi.address = ""
    wifi.settings = settings
    wifi.connect()


def _store(errands: "Errands", settings: "dict[str, Any]") -> "Generator[None, None, bool]":
    def save() -> "Iterator[None]":
        # It is saved twice, so that the backup copy does not hold the old network.
        for _ in range(2):
            yield from storing.try_save(errands.store, settings)

    job = errands.layout.outputs.hushed(save())
    errands.jobs.append(job)
    while job in errands.jobs:
        yield
    return errands.store.header is settings


def _try(
    errands: "Errands",
    settings: "dict[str, Any]",
    seconds: int,
    works: "Callable[[], object]",
    on_end: "Callable[[bool], object]",
) -> "Iterator[None]":
    kept = False
    try:
        yield from wait(_ANSWER_MS)
        yield from _switch(errands, settings)
        if (yield from wait(seconds * 1000, lambda: errands.wifi.address and works())):
            kept = yield from _store(errands, settings)
        if not kept:
            yield from _switch(errands, errands.store.header)
    finally:
        errands.wifi.settings = errands.store.header
        errands.attempt_is_running, errands.wifi.last_attempt_worked = False, kept
    on_end(kept)


def try_network(
    errands: "Errands",
    settings: "dict[str, Any]",
    seconds: int,
    works: "Callable[[], object]",
    on_end: "Callable[[bool], object]",
) -> None:
    """Start an attempt to join a network. Raises a Refusal.

    The network is kept if, within `seconds`, the bridge has an address and `works` returns true.
    `on_end` is then told whether it was kept.
    """
    if errands.attempt_is_running:
        raise Refusal("wifi_busy", "another network is being tried")
    if "newer:wifi" in errands.store.faults:
        raise Refusal("newer_format", "the stored network is from newer firmware")
    errands.running.append(_try(errands, settings, seconds, works, on_end))
    errands.attempt_is_running = True
