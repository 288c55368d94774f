"""A store that uses what it can read of its file, and never writes over the rest."""

import contextlib
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import STORAGE_DIR, Store
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.json import json_loads_object

from ..const import DOMAIN, LOGGER
from ..text.markdown import plain
from .reading import Reading, require

LOCKED_STORES: HassKey[dict[str, "CarefulStore"]] = HassKey(f"{DOMAIN}_locked_stores")
_VERSION = 1
_OUTER_FIELDS = {"version", "minor_version", "key", "data"}
_MOST_NAMED = 20


class _OtherVersionError(Exception):
    def __init__(self, major_version: int, data: object) -> None:
        super().__init__(f"It has version {major_version}")
        self.major_version = major_version
        self.data = data


class CarefulStore(Store[Any]):
    """The file `.storage/brighttek.<name>`.

    If any of it cannot be read, the store is locked: it writes nothing, and raises a repair.
    Confirming the repair puts a copy of the file beside it, and unlocks the store. The repair's
    texts are `<name>_unreadable` and `<name>_partly_readable`.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        name: str,
        content: Callable[[], Any],
        *,
        private: bool = False,
        atomic_writes: bool = True,
    ) -> None:
        """`content` returns what is to be saved."""
        super().__init__(hass, _VERSION, f"{DOMAIN}.{name}", private, atomic_writes=atomic_writes)
        self._name = name
        self._content = content
        self.is_locked = False

    async def read(self, take: Callable[[Reading, Any], None]) -> None:
        """Give the file's data to `take`, if there is a file. Nothing in it makes this raise."""
        reading = Reading()
        try:
            if (data := await self._load(reading)) is not None:
                take(reading, data)
        except Exception as error:
            LOGGER.error("%s cannot be read, and is left as it is: %s", self.path, error)
            self._lock("unreadable", [])
            return
        if not reading.is_whole:
            lost = [*dict.fromkeys(reading.lost), *sorted(reading.unknown_fields)]
            LOGGER.warning("%s is left as it is, because these cannot be read: %r", self.path, lost)
            self._lock("partly_readable", lost)

    async def _load(self, reading: Reading) -> Any:
        # Home Assistant would move a file that is not JSON away, and treat an empty one as absent.
        outer = await self.hass.async_add_executor_job(self._read_file)
        if outer is not None:
            require(outer.get("data") is not None, "It has no data")
            reading.unknown_fields |= outer.keys() - _OUTER_FIELDS
        try:
            return await self.async_load()
        except _OtherVersionError as error:
            if error.major_version != _VERSION:
                raise
            # A newer minor version only adds to the format, so its records can be used.
            reading.unknown_fields.add("minor_version")
            return error.data

    def _read_file(self) -> dict[str, Any] | None:
        try:
            return json_loads_object(Path(self.path).read_bytes())
        except FileNotFoundError:
            return None

    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Any
    ) -> Any:
        """Refuse to migrate, since Home Assistant would save the result over the file."""
        raise _OtherVersionError(old_major_version, old_data)

    def _lock(self, problem: str, lost: list[str]) -> None:
        self.is_locked = True
        self.hass.data.setdefault(LOCKED_STORES, {})[self._name] = self
        named = lost[:_MOST_NAMED] + ["…"] * (len(lost) > _MOST_NAMED)
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            f"store_{self._name}",
            data={"store": self._name},
            is_fixable=True,
            severity=ir.IssueSeverity.ERROR,
            translation_key=f"{self._name}_{problem}",
            translation_placeholders={
                "file": f"{STORAGE_DIR}/{self.key}",
                "lost": ", ".join(map(plain, named)),
            },
        )

    async def unlock(self) -> None:
        """Put a copy of the file beside it, and save what is in use. Raises OSError."""
        copy = f"{self.path}.unreadable.{dt_util.utcnow():%Y%m%dT%H%M%S%f}"
        with contextlib.suppress(FileNotFoundError):  # The user may have moved the file away.
            await self.hass.async_add_executor_job(shutil.copy2, self.path, copy)
            LOGGER.warning("%s was kept as %s", self.path, copy)
        self.is_locked = False
        self.hass.data[LOCKED_STORES].pop(self._name, None)
        await self.save()

    def require_unlocked(self) -> None:
        """Raise an error for the user if a change could not be saved."""
        if self.is_locked:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="store_locked",
                translation_placeholders={"file": f"{STORAGE_DIR}/{self.key}"},
            )

    async def save(self) -> None:
        """Save now, unless the store is locked."""
        if not self.is_locked:
            await self.async_save(self._content())

    @callback
    def save_after(self, delay_s: float) -> None:
        """Save once there has been no change for a while, unless the store is locked."""
        if not self.is_locked:
            self.async_delay_save(self._content, delay_s)
