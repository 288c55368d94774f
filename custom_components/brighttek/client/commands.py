"""Sending commands so that a call returns with its result, and a burst leaves no backlog."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from typing import Any, NamedTuple

from ..const import Kind, Relation
from .connection import CALL_TIMEOUT_S
from .errors import BridgeError
from .link import Action, Link
from .states import CommandValues

# Two light commands that differ in one of these did not come from dragging a slider.
_NOT_FROM_SLIDERS = ("state", "effect", "transition_length")


class Command(NamedTuple):
    """A command that waits to be sent."""

    key: int
    values: CommandValues
    relation: Relation | None
    also_for: tuple[int, ...] = ()  # The lights with these ids get the command too.

    def replaces(self, earlier: "Command") -> bool:
        """Return whether this is a slider's next position, so that the earlier one can go."""
        is_own_call = self.relation in (None, Relation.STEP_DOWN)
        if not is_own_call or (self.key, self.relation) != (earlier.key, earlier.relation):
            return False
        fixed = _NOT_FROM_SLIDERS if Kind.of(self.key) is Kind.LIGHT else ()
        return self.values.keys() == earlier.values.keys() and all(
            self.values.get(name) == earlier.values.get(name) for name in fixed
        )


def merge(batch: list[Command], chain_of: Mapping[int, int]) -> list[Command]:
    """Merge the commands in which one call asks the same of several lights of a chain."""
    merged: list[Command] = []
    last_index_of_chain: dict[int | None, int] = {}
    for command in batch:
        light_id = command.key >> 4
        chain = chain_of.get(light_id)
        index = last_index_of_chain.get(chain, -1)
        earlier = merged[index] if index >= 0 else None
        if (
            earlier
            and command.relation in (Relation.SAME_CALL, Relation.SAME_DIMMING)
            and command.values == earlier.values
            and light_id not in (earlier.key >> 4, *earlier.also_for)
        ):
            merged[index] = earlier._replace(also_for=(*earlier.also_for, light_id))
        else:
            last_index_of_chain[chain] = len(merged)
            merged.append(command)
    return merged


class Commands:
    """Keeps one batch on its way to the bridge. Commands that come meanwhile form the next.

    A batch leaves in the event loop's next turn, so that the lights of one call go together.
    """

    def __init__(
        self,
        link: Link,
        spawn: Callable[[Coroutine[Any, Any, None]], object],
        chain_ids: Callable[[], Mapping[int, int]],
    ) -> None:
        """`chain_ids` gives the id of each light's chain, by the light's id."""
        self._link = link
        self._chain_ids = chain_ids
        self._spawn = spawn
        self._batch: list[Command] = []
        self._waiting: list[asyncio.Future[None]] = []
        self._deadline = 0.0  # The caller that has waited longest sets it.
        self._running = False

    async def send(self, key: int, values: CommandValues, relation: Relation | None) -> None:
        """Return once the bridge has carried out the command, and has reported the new states."""
        command = Command(key, values, relation)
        if self._batch and command.replaces(self._batch[-1]):
            self._batch.pop()
        self._batch.append(command)
        await self.settle()

    async def settle(self) -> None:
        """Return once all commands up to now are done, and their states have arrived."""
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
                    if len(batch) > 1 and self._link.offers(Action.ALSO_FOR):
                        batch = merge(batch, self._chain_ids())
                    for key, values, relation, also_for in batch:
                        if relation:
                            await self._link.relate(relation)
                        if also_for:
                            await self._link.also_for(also_for)
                        self._link.command(key, values)
                    await self._link.sync()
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
