"""Running chains on a bridge for a while, and lighting pixels over them."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import asdict, dataclass

from ..leds.profile import Layout
from .link import BridgeError, Link, RefusedError

# Nothing tells us that a dialog's page was reloaded, so each of its steps gets only this long.
TRIAL_S = 110


@dataclass(frozen=True)
class Probe:
    """Every `step`th pixel from `first` on, at 16-bit duties. The chain's others are dark."""

    count: int
    duties: Sequence[int]
    first: int = 0
    step: int = 1


class Trial:
    """A bridge runs one trial at a time, which belongs to the dialog that last sent one."""

    def __init__(
        self, link: Callable[[], Link], follow: Callable[[Link, bool], Awaitable[None]]
    ) -> None:
        """`follow` is awaited after each change of layout, and told whether a restart is due."""
        self._link = link
        self._follow = follow
        self.storing: Layout | None = None  # the bridge may have it, and the config entry not yet
        self._lock = asyncio.Lock()
        self._owner: str | None = None
        self._probed: int | None = None
        self._sent: tuple[Link, Layout] | None = None  # the trial that was last accepted

    @property
    def is_open(self) -> bool:
        """Return whether a dialog's layout is being sent, is running or is being ended."""
        return bool(self._owner) or self._lock.locked()

    async def run(self, layout: Layout, owner: str, *, is_stored: bool = False) -> None:
        """Run a layout without storing it. One that `is_stored` is not sent if it is running."""
        async with self._lock:
            if is_stored and not self._sent:
                self._owner = owner
                return
            link = self._link()
            try:
                await link.send_layout(layout, TRIAL_S)
            except RefusedError as error:
                # A trial can leave too little memory to be sent again. It is then still running.
                if error.code != "needs_restart" or self._sent != (link, layout):
                    raise
            self._owner, self._sent = owner, (link, layout)
            await self._follow(link, False)

    async def store(self, layout: Layout) -> None:
        """Run a layout for good. If the bridge restarts for it, wait until it is back."""
        async with self._lock:
            link, self.storing = self._link(), layout
            try:
                restarts = await link.send_layout(layout)
                self._owner = self._sent = None
                await self._follow(link, restarts)
            finally:
                self.storing = None
            with contextlib.suppress(BridgeError):  # it is stored all the same
                await self._uncover()

    async def show(self, chain_id: int, probe: Probe | None) -> None:
        """Light some of a chain's pixels, or let it show what its lights say."""
        async with self._lock:
            if not probe or chain_id != self._probed:
                await self._uncover()
            if probe:
                await self._send(chain_id, probe, TRIAL_S)
                self._probed = chain_id

    async def end(self, owner: str | None = None) -> None:
        """Go back to the stored layout. A bridge that we cannot reach does so by itself."""
        async with self._lock:
            if self._owner and owner in (None, self._owner):
                self._owner = self._sent = None
                with contextlib.suppress(BridgeError):
                    await self._uncover()
                    link = self._link()
                    answer = await link.act("end_trial")
                    await self._follow(link, bool(answer.get("restarts")))
                    await self._link().act("sync")

    async def _uncover(self) -> None:
        chain_id, self._probed = self._probed, None
        if chain_id:
            with contextlib.suppress(RefusedError):  # the chain may have gone with its trial
                await self._send(chain_id, Probe(0, (0, 0, 0)), 0)

    async def _send(self, chain_id: int, probe: Probe, seconds: int) -> None:
        request = {"light": chain_id, **asdict(probe), "seconds": seconds}
        await self._link().act("show_probe", request)
