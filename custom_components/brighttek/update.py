"""Installing the firmware that came with the integration."""

from typing import Any

from homeassistant.components.update import (
    UpdateDeviceClass,
    UpdateEntity,
    UpdateEntityDescription,
    UpdateEntityFeature,
)
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import bundle
from .const import DOMAIN, PROTOCOL
from .entity import BrighttekEntity
from .hub import BrighttekConfigEntry, Hub
from .hub.user_errors import translated_errors
from .text.translated import Texts

PARALLEL_UPDATES = 1
_DESCRIPTION = UpdateEntityDescription(key="firmware", device_class=UpdateDeviceClass.FIRMWARE)
_RETURN_S = 400  # New firmware that nobody reaches fails its probation after 300 s.


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the update entity."""
    carried = await hass.async_add_executor_job(bundle.load)
    async_add_entities([Firmware(entry.runtime_data, carried, await Texts.load(hass))])


class Firmware(BrighttekEntity, UpdateEntity):
    """The bridge's firmware."""

    _attr_supported_features = UpdateEntityFeature.INSTALL | UpdateEntityFeature.PROGRESS

    def __init__(self, hub: Hub, carried: bundle.Bundle | None, texts: Texts) -> None:
        super().__init__(hub, _DESCRIPTION)
        self._carried = carried
        self._texts = texts

    @property
    def key(self) -> int:
        """Return a key that no entity on the bridge has."""
        return 0

    @property
    def available(self) -> bool:
        """Return whether the bridge is there, or is restarting for us."""
        return self.hub.online or bool(self.in_progress)

    @property
    def _bundle(self) -> bundle.Bundle | None:
        status, carried = self.hub.status, self._carried
        return carried if status and carried and str(status.arch) in carried.folders else None

    @property
    def installed_version(self) -> str | None:
        """Return the version that the bridge runs."""
        return self.hub.status.firmware if self.hub.status else None

    @property
    def latest_version(self) -> str | None:
        """Return the version that came with the integration."""
        return self._bundle.version if self._bundle else self.installed_version

    @property
    def release_summary(self) -> str | None:
        """Say what installing does, or that we have nothing to install."""
        return self._texts.sentence("update_keeps" if self._bundle else "update_missing")

    def version_is_newer(self, latest_version: str, installed_version: str) -> bool:
        """Offer our firmware even if it is older, when the bridge speaks another protocol."""
        if self.hub.status and self.hub.status.protocol != PROTOCOL:
            return True
        return super().version_is_newer(latest_version, installed_version)

    def _show_progress(self, share: float) -> None:
        if (percentage := int(95 * share)) != self._attr_update_percentage:
            self._attr_update_percentage = percentage
            self.async_write_ha_state()

    async def async_install(self, version: str | None, backup: bool, **kwargs: Any) -> None:
        """Send the firmware, and see which one comes back up."""
        hub, before, carried = self.hub, self.hub.status, self._bundle
        assert before
        assert carried
        self._attr_in_progress = True
        try:
            self._show_progress(0)
            files = await self.hass.async_add_executor_job(
                carried.files, before.arch, before.has_psram
            )
            if (needed := bundle.mpy_version(files)) != before.mpy:
                raise HomeAssistantError(
                    translation_domain=DOMAIN,
                    translation_key="update_unloadable",
                    translation_placeholders={"needed": needed, "found": before.mpy},
                )
            with translated_errors():
                await bundle.send(hub.link, files, self._show_progress)
            await hub.wait_until(
                lambda: hub.online and bool(hub.status and hub.status.boot != before.boot),
                _RETURN_S,
            )
        finally:
            self._attr_in_progress, self._attr_update_percentage = False, None
            self.async_write_ha_state()
        if self.installed_version != carried.version:
            raise HomeAssistantError(translation_domain=DOMAIN, translation_key="update_failed")
