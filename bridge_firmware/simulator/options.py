"""How a virtual bridge is built, and the network that it is on."""

from __future__ import annotations

import errno
import socket
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .chips import CHIPS, Chip
from .console import Console
from .leds import Strip
from .time_axis import TimeAxis

API_PORT, DDP_PORT, E131_PORT, MDNS_PORT, FORM_PORT = 6053, 4048, 5568, 5353, 80
ARTNET_PORT, WLED_PORT = 6454, 21324
_TCP_PORTS = (API_PORT, FORM_PORT)
_UDP_PORTS = (DDP_PORT, E131_PORT, ARTNET_PORT, WLED_PORT, MDNS_PORT)


def _reserve_tcp_port() -> int:
    """Return a free port that the system will hand to nobody else for the next minute.

    A connection that is closed from the listening side leaves its port in TIME_WAIT. A server that
    sets SO_REUSEADDR can still bind it.
    """
    with socket.create_server(("127.0.0.1", 0)) as server, socket.socket() as client:
        client.connect(server.getsockname())
        server.accept()[0].close()
        return int(server.getsockname()[1])


def free_port(kind: socket.SocketKind = socket.SOCK_STREAM) -> int:
    """Return a loopback port that nothing uses, and that no other simulator will pick meanwhile."""
    while True:
        # UDP has no such reservation, so its ports are numbers that are reserved for TCP.
        port = _reserve_tcp_port()
        if kind == socket.SOCK_STREAM:
            return port
        with socket.socket(socket.AF_INET, kind) as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError as error:
                if error.errno == errno.EADDRINUSE:
                    continue
                raise
        return port


def host_ports(chosen: dict[int, int]) -> dict[int, int]:
    """Return the host's port for each of the board's. Those that are not chosen get a free one."""
    return {
        port: chosen.get(port)
        or free_port(socket.SOCK_STREAM if port in _TCP_PORTS else socket.SOCK_DGRAM)
        for port in (*_TCP_PORTS, *_UDP_PORTS)
    }


class Network(NamedTuple):
    ssid: str
    password: str
    reachable: bool = True  # If not, this computer cannot talk to a board that has joined it.


@dataclass
class Options:
    folder: Path  # It holds the flash, so a later run on the same folder resumes.
    chip: Chip = CHIPS["esp32s3-psram"]
    strips: dict[int, Strip] = field(default_factory=dict)  # The keys are the data pins.
    mac: str = "02b7ee00c0de"
    address: str = "127.0.0.1"
    ports: dict[int, int] = field(default_factory=dict)  # See `host_ports`.
    micropython: str | None = None
    firmware: dict[str, bytes] | None = None  # None installs this package's firmware.
    install: bool = True  # False leaves the flash as it is.
    network: tuple[str, str] = ("Virtual", "not a secret")  # This is a name and a password.
    neighbours: tuple[Network, ...] = ()  # These networks are in range too.
    first_tick_ms: int = 0
    drift_ppm: int = 0  # The board's ticks run this much fast. It may be -1000 to 1000.
    time_axis: TimeAxis | None = None  # Boards that are given the same axis share one true time.
    pixel_cycles: int = 1350  # Rendering a pixel is charged as 900 instructions of 1.5 cycles.
    real_time_stalls: bool = True  # False has handshakes and flash writes take only board time.
    wifi_up: bool = True
    brownout_ma: float = float("inf")  # The supply collapses above this current.
    console: Console | None = None  # A board that is given this serial port also has a REPL.
    round_trip_ms: int = 5  # Good Wi-Fi has 5, and poor Wi-Fi 50.
