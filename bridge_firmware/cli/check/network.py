"""Whether the running firmware serves a client and still leaves the network its memory."""

from __future__ import annotations

import socket
from collections.abc import Iterator

from ..usb import console
from ..usb.following import Port
from . import assumptions, memory
from .client import Client, ClientError
from .loan import Loan
from .report import Finding, Verdict, holds
from .visit import calling

API_PORT = 6053
SUBJECT = "A client's burst"
_COMMANDS = 20
_REACH_S = 5
_ASSUMED = "all answered"


def skipped(reason: str) -> Finding:
    return Finding(SUBJECT, reason, _ASSUMED, Verdict.SKIPPED)


def _use(address: tuple[str, int], key: str) -> Finding:
    """Connect, list and subscribe as Home Assistant does, and send a burst of commands."""
    try:
        sock = socket.create_connection(address, _REACH_S)
    except OSError:
        return skipped("this computer cannot reach it")
    stage = "connecting"
    try:
        with sock:
            client = Client(sock)
            client.greet(key)
            stage = "listing"
            entities = client.list_entities()
            numbers = client.subscribe()
            stage = "commands"
            client.burst(numbers, _COMMANDS)
            client.leave()
    except ClientError as error:
        return holds(SUBJECT, False, f"{stage}: {error}", _ASSUMED)
    return holds(SUBJECT, True, f"{entities} entities, {_COMMANDS} commands", _ASSUMED)


def burst(port: Port, host: str, api_port: int | None, key: str, loan: Loan) -> Iterator[Finding]:
    """Use a bridge that is restarting, and then interrupt it to read its low-water mark.

    The serial port stays open in between, because opening it resets some boards.
    """
    uses: list[Finding] = []

    def use() -> None:
        uses.append(_use((host, api_port or API_PORT), key))

    with calling(port, console.ONLINE, use) as visit:
        loan.take_back(visit.board)
    if uses[-1].verdict is Verdict.SKIPPED:
        yield uses[-1] if visit.online else holds(SUBJECT, False, "it is off Wi-Fi", _ASSUMED)
        return
    yield uses[-1]
    subject = "ESP-IDF's heap: least with a client"
    least = memory.at_least_bytes(subject, visit.internal.least, assumptions.MARGIN_BYTES)
    if uses[-1].verdict is Verdict.FAILED and least.verdict is Verdict.GOOD:
        # A bridge that failed may have restarted by itself, which begins a new mark.
        least = least._replace(verdict=Verdict.SKIPPED)
    yield least
