"""Sending commands so that a call returns with its result, and a burst leaves no backlog."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any, NamedTuple

from .bridge import CALL_TIMEOUT_S, BridgeError, Link
from .const import Kind, Relation

_FIXED = ("state", "effect", "transition_length")  # no slider of a light moves these


class _Command(NamedTuple):
    key: int
    values: dict[str, Any]
    relation: Relation | None

    def replaces(self, earlier: "_Command") -> bool:
        """Return whether it is a slider's next position, which makes the earlier one moot."""
        is_own_call = self.relation in (None, Relation.STEP_DOWN)
        if not is_own_call or (self.key, self.relation) != (earlier.key, earlier.relation):
            return False
        fixed = _FIXED if Kind.of(self.key) is Kind.LIGHT else ()
        return self.values.keys() == earlier.values.keys() and all(
            self.values.get(name) == earlier.values.get(name) for name in fixed
        )


class Commands:
    """Keeps one batch on its way to the bridge. What comes meanwhile forms the next.

    A batch leaves in the event loop's next turn, so that the lights of one call go together.
    """

    def __init__(self, link: Link, spawn: Callable[[Coroutine[Any, Any, None]], object]) -> None:
        self._link = link
        self._spawn = spawn
        self._batch: list[_Command] = []
        self._waiting: list[asyncio.Future[None]] = []
        self._deadline = 0.0  # of the first that is waiting
        self._running = False

    async def send(self, key: int, values: dict[str, Any], relation: Relation | None) -> None:
        """Return once the bridge has carried out the command, and has reported the new states."""
        command = _Command(key, values, relation)
        if self._batch and command.replaces(self._batch[-1]):
            self._batch.pop()
        self._batch.append(command)
        await self.settle()

    async def settle(self) -> None:
        """Return once the bridge has done so for all commands up to now."""
        loop = asyncio.get_running_loop()
        if not self._waiting:
            self._deadline = loop.time() + CALL_TIMEOUT_S
        done = loop.create_future()
        self._waiting.append(done)
        if not self._running:
            self._running = True
            self._spawn(self._run())
        await done

    async def _run(self) -> None:
        waiting: list[asyncio.Future[None]] = []
        failure = "the integration is stopping"
        try:
            await asyncio.sleep(0)
            while self._waiting:
                batch, waiting, self._batch, self._waiting = self._batch, self._waiting, [], []
                async with asyncio.timeout_at(self._deadline):
                    for key, values, relation in batch:
                        if relation:
                            await self._link.relate(relation)
                        self._link.command(key, values)
                    await self._link.act("sync")
                for done in waiting:
                    if not done.done():
                        done.set_result(None)
        except TimeoutError:
            self._link.close()
            failure = "no answer"
        except BridgeError as error:
            failure = str(error)
        finally:
            for done in waiting + self._waiting:
                if not done.done():
                    done.set_exception(BridgeError(failure))
            self._batch, self._waiting, self._running = [], [], False
