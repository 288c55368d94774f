"""Sending commands so that a call returns with its result, and a burst leaves no backlog."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from .bridge import CALL_TIMEOUT_S, BridgeError, Link


class Commands:
    """Keeps one batch on its way to the bridge. What comes meanwhile forms the next."""

    def __init__(self, link: Link, spawn: Callable[[Coroutine[Any, Any, None]], object]) -> None:
        self._link = link
        self._spawn = spawn
        self._batch: list[tuple[int, dict[str, Any]]] = []
        self._waiting: list[asyncio.Future[None]] = []
        self._running = False

    async def send(self, key: int, values: dict[str, Any]) -> None:
        """Return once the bridge has carried out the command, and has reported the new states."""
        # A slider's next position replaces the one that has not been sent yet.
        if self._batch and (self._batch[-1][0], self._batch[-1][1].keys()) == (key, values.keys()):
            self._batch.pop()
        self._batch.append((key, values))
        done = asyncio.get_running_loop().create_future()
        self._waiting.append(done)
        if not self._running:
            self._running = True
            self._spawn(self._run())
        try:
            async with asyncio.timeout(CALL_TIMEOUT_S):
                await done
        except TimeoutError:
            self._link.close()
            raise BridgeError("no answer") from None

    async def _run(self) -> None:
        waiting: list[asyncio.Future[None]] = []
        failure = "the integration is stopping"
        try:
            while self._batch:
                batch, waiting, self._batch, self._waiting = self._batch, self._waiting, [], []
                for key, values in batch:
                    self._link.command(key, values)
                await self._link.act("sync")
                for done in waiting:
                    if not done.done():
                        done.set_result(None)
        except BridgeError as error:
            failure = str(error)
        finally:
            for done in waiting + self._waiting:
                if not done.done():
                    done.set_exception(BridgeError(failure))
            self._batch, self._waiting, self._running = [], [], False
