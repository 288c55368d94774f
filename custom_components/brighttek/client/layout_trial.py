"""Running a layout on a bridge without saving it, and lighting probes on its chains."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable

from ..leds.profile import Layout
from .errors import BridgeError, RefusedError
from .link import Link
from .messages import Probe

# Nothing tells us that a dialog's page was reloaded, so a trial ends by itself after this long.
TRIAL_S = 110


class Trial:
    """A bridge runs one trial at a time, which belongs to the dialog that last sent one."""

    def __init__(
        self, link: Callable[[], Link], follow: Callable[[Link, bool], Awaitable[None]]
    ) -> None:
        """`follow` is awaited after each change of layout, and told whether a restart is due."""
        self._link = link
        self._follow = follow
        # While a layout is being stored, the bridge may have it before the config entry does.
        self.storing: Layout | None = None
        self._lock = asyncio.Lock()
        self._owner: str | None = None
        self._probed_chain_id: int | None = None
        self._accepted: tuple[Link, Layout] | None = None

    @property
    def is_open(self) -> bool:
        """Return whether a dialog's layout is being sent, is running or is being ended."""
        return bool(self._owner) or self._lock.locked()

    async def run(self, layout: Layout, owner: str, *, is_stored: bool = False) -> None:
        """Run a layout unsaved. If the bridge already runs it as its stored one, send nothing."""
        async with self._lock:
            if is_stored and not self._accepted:
                self._owner = owner
                return
            link = self._link()
            try:
                await link.send_layout(layout, TRIAL_S)
            except RefusedError as error:
                # A trial can leave too little memory to be sent again. It is then still running.
                if error.code != "needs_restart" or self._accepted != (link, layout):
                    raise
            self._owner, self._accepted = owner, (link, layout)
            await self._follow(link, False)

    async def store(self, layout: Layout) -> None:
        """Run a layout for good. If the bridge restarts for it, wait until it is back."""
        async with self._lock:
            link, self.storing = self._link(), layout
            try:
                restarts = await link.send_layout(layout)
                self._owner = self._accepted = None
                await self._follow(link, restarts)
            finally:
                self.storing = None
            with contextlib.suppress(BridgeError):  # The layout is stored all the same.
                await self._end_probe()

    async def show(self, chain_id: int, probe: Probe | None) -> None:
        """Light some of a chain's pixels, or let it show what its lights say."""
        async with self._lock:
            if not probe or chain_id != self._probed_chain_id:
                await self._end_probe()
            if probe:
                await self._link().show_probe(chain_id, probe, TRIAL_S)
                self._probed_chain_id = chain_id

    async def end(self, owner: str | None = None) -> None:
        """Go back to the stored layout. A bridge that we cannot reach does so by itself."""
        async with self._lock:
            if self._owner and owner in (None, self._owner):
                self._owner = self._accepted = None
                with contextlib.suppress(BridgeError):
                    await self._end_probe()
                    link = self._link()
                    await self._follow(link, await link.end_trial())
                    await self._link().sync()

    async def _end_probe(self) -> None:
        chain_id, self._probed_chain_id = self._probed_chain_id, None
        if chain_id:
            with contextlib.suppress(RefusedError):  # The chain may have gone with its trial.
                await self._link().show_probe(chain_id, Probe(0, (0, 0, 0)), 0)
