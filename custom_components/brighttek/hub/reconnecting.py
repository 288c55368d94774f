"""Connecting to a bridge again and again, and logging each outage once."""

import asyncio
from collections.abc import Awaitable, Callable

from ..client import Address, BridgeError
from ..const import LOGGER

# Home Assistant's own back-off reaches minutes, which is too long for a light.
_RETRY_S = (0.2, 1, 2, 4, 5)
# A board without PSRAM may restart for a change of layout, and is given this long to come back.
RESTART_S = 30


class Reconnector:
    """Starts a new connection whenever the last has ended, for whatever reason."""

    def __init__(self, address: Address) -> None:
        self._address = address
        self._failures = 0
        self._is_missed = False
        self._quiet_until = 0.0
        self._logged_errors: set[type[Exception]] = set()
        # This is set once the bridge has either answered or been reported as unavailable.
        self.has_outcome = asyncio.Event()

    async def run(self, connection: Callable[[], Awaitable[None]]) -> None:
        """Run until cancelled. `connection` connects, and returns when the connection is lost."""
        while True:
            try:
                await connection()
                self._report_outage("the connection was lost")
            except BridgeError as error:
                self._report_outage(str(error))
            except Exception as error:
                if type(error) not in self._logged_errors:
                    self._logged_errors.add(type(error))
                    LOGGER.exception("Connecting to the bridge at %s failed", self._address)
                self._report_outage(repr(error))
            await asyncio.sleep(_RETRY_S[min(self._failures, len(_RETRY_S) - 1)])
            self._failures += 1

    def note_success(self) -> None:
        """End the outage, now that the bridge has been greeted."""
        if self._is_missed:
            LOGGER.info("The bridge at %s is back", self._address)
        self._failures, self._is_missed, self._quiet_until = 0, False, 0.0
        self._logged_errors.clear()
        self.has_outcome.set()

    def expect_restart(self) -> None:
        """Report no outage for as long as a restart can take."""
        self._quiet_until = asyncio.get_running_loop().time() + RESTART_S

    def _report_outage(self, reason: str) -> None:
        if not self._is_missed and asyncio.get_running_loop().time() >= self._quiet_until:
            LOGGER.warning("The bridge at %s is unavailable: %s", self._address, reason)
            self._is_missed = True
            self.has_outcome.set()
