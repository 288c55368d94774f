"""What `simulate` and `demo` share: the viewer, a locked state folder, and stopping cleanly."""

from __future__ import annotations

import asyncio
import contextlib
import fcntl
import signal
import socket
from collections.abc import Coroutine, Iterator
from pathlib import Path
from typing import Any

from ..simulator import viewer
from ..simulator.bridge import VirtualBridge, free_port
from .errors import CommandError
from .integration import catalogue, colour
from .stored_chains import shapes

VIEWER_PORT = 8124


def serve_viewer(
    bridge: VirtualBridge, port: int | None, links: dict[str, str] | None = None
) -> contextlib.AbstractAsyncContextManager[str]:
    """Serve the viewer. Without a port, it takes the usual one, or any if that is taken."""
    if port is None:
        try:
            port = claim_port(VIEWER_PORT, "--viewer-port")
        except CommandError:
            port = 0
    looks = {part.number: colour.on_screen(part) for part in catalogue.PARTS}
    return viewer.serve(bridge, port, looks, lambda: shapes(bridge), links or {})


def claim_port(port: int, option: str) -> int:
    """Return a TCP port that is free: this one, or any for 0."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError as error:
            message = (
                f"Port {port} cannot be used ({error.strerror}). Choose another with {option}."
            )
            raise CommandError(message) from None
    return port or free_port()


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep a second run out of a state folder."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with open(folder / "lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(
                f"Another run is using {folder}. Stop it, or use --state-dir."
            ) from None
        yield


def until_stopped(work: Coroutine[Any, Any, None]) -> None:
    """Run until the process is told to stop, and ignore further requests while it cleans up."""

    async def supervise() -> None:
        task = asyncio.create_task(work)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(
                number, lambda: task.cancelling() or task.cancel()
            )
        with contextlib.suppress(asyncio.CancelledError):
            await task

    asyncio.run(supervise())
