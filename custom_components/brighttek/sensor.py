"""Each chain's estimated current, power and energy, its signals, and the bridge's health."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    SIGNAL_STRENGTH_DECIBELS_MILLIWATT,
    EntityCategory,
    UnitOfElectricCurrent,
    UnitOfEnergy,
    UnitOfInformation,
    UnitOfPower,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.util import dt as dt_util

from .const import LOGGER
from .entity import BrighttekEntity, add_for_each_chain
from .features import signals
from .hub import BrighttekConfigEntry
from .storage.reading import Reading

PARALLEL_UPDATES = 0

_CHAIN_FIGURES = (
    SensorEntityDescription(
        key="current",
        translation_key="current",
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
    ),
    SensorEntityDescription(
        key="power",
        translation_key="power",
        device_class=SensorDeviceClass.POWER,
        native_unit_of_measurement=UnitOfPower.WATT,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=1,
    ),
    SensorEntityDescription(
        key="frame_rate",
        translation_key="frame_rate",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement="fps",
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
    ),
    SensorEntityDescription(
        key="dropouts",
        translation_key="dropouts",
        entity_category=EntityCategory.DIAGNOSTIC,
        state_class=SensorStateClass.TOTAL_INCREASING,
        suggested_display_precision=0,
    ),
)
_ENERGY = SensorEntityDescription(
    key="energy",
    translation_key="energy",
    device_class=SensorDeviceClass.ENERGY,
    native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
    state_class=SensorStateClass.TOTAL_INCREASING,
    suggested_display_precision=3,
)
_SIGNALS = SensorEntityDescription(key="signals", translation_key="signals")
_BRIDGE_FIGURES = (
    SensorEntityDescription(
        key="signal",
        translation_key="signal",
        device_class=SensorDeviceClass.SIGNAL_STRENGTH,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement=SIGNAL_STRENGTH_DECIBELS_MILLIWATT,
        state_class=SensorStateClass.MEASUREMENT,
    ),
    SensorEntityDescription(
        key="memory",
        translation_key="memory",
        device_class=SensorDeviceClass.DATA_SIZE,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement=UnitOfInformation.BYTES,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_unit_of_measurement=UnitOfInformation.KILOBYTES,
    ),
)
_UPTIME = SensorEntityDescription(
    key="uptime",
    translation_key="uptime",
    device_class=SensorDeviceClass.TIMESTAMP,
    entity_category=EntityCategory.DIAGNOSTIC,
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the sensors."""
    hub = entry.runtime_data
    async_add_entities([*(Figure(hub, d) for d in _BRIDGE_FIGURES), Uptime(hub, _UPTIME)])
    await add_for_each_chain(
        hub,
        async_add_entities,
        lambda chain: [
            *(Figure(hub, d, chain) for d in _CHAIN_FIGURES),
            Energy(hub, _ENERGY, chain),
            SignalList(hub, _SIGNALS, chain),
        ],
    )


class Figure(BrighttekEntity, SensorEntity):
    """A figure as the bridge reports it."""

    @property
    def native_value(self) -> float | None:
        """Return the figure, without the noise of single precision."""
        return round(self.reported, 3) if isinstance(self.reported, float) else None


class SignalList(BrighttekEntity, SensorEntity):
    """The signals that a chain is showing."""

    @property
    def native_value(self) -> int:
        """Return the number of signals."""
        return len(signals.names(self.hub, self.light_id))

    @property
    def extra_state_attributes(self) -> dict[str, list[str]]:
        """Return their names, with the one on top last."""
        return {"signals": signals.names(self.hub, self.light_id)}


class Uptime(BrighttekEntity, SensorEntity):
    """When the bridge started. This is worked out once in each boot, so it does not drift."""

    _boot: tuple[str, datetime] | None = None

    @property
    def native_value(self) -> datetime | None:
        """Return the time."""
        assert self.hub.status
        boot, seconds = self.hub.status.boot, self.reported
        if isinstance(seconds, float) and (not self._boot or self._boot[0] != boot):
            self._boot = boot, dt_util.utcnow() - timedelta(seconds=seconds)
        return self._boot[1] if self._boot else None


@dataclass
class _StoredEnergy:
    total_wh: float
    read_wh: float
    boot: str


class Energy(BrighttekEntity, SensorEntity, RestoreEntity):
    """A total that only grows.

    The bridge counts from its boot, which spares its flash, and goes on while Home Assistant is
    down. This adds up the increases, and remembers how far it has read.
    """

    _total_wh = _read_wh = 0.0
    _boot = ""

    async def async_added_to_hass(self) -> None:
        """Carry on from the last total."""
        if stored := await self.async_get_last_extra_data():
            try:
                last = Reading().typed(_StoredEnergy, stored.as_dict())
                self._total_wh, self._read_wh, self._boot = last.total_wh, last.read_wh, last.boot
            except ValueError:
                LOGGER.warning("%s starts from 0, because its total is damaged", self.entity_id)
        await super().async_added_to_hass()
        self._count()

    @property
    def extra_restore_state_data(self) -> RestoredExtraData:
        """Return what the next start needs."""
        return RestoredExtraData(
            {"version": 1, "total_wh": self._total_wh, "read_wh": self._read_wh, "boot": self._boot}
        )

    def _count(self) -> None:
        if self.available and self.hub.status and isinstance(reading := self.reported, float):
            if self.hub.status.boot != self._boot or reading < self._read_wh:
                self._boot, self._read_wh = self.hub.status.boot, 0.0
            self._total_wh += reading - self._read_wh
            self._read_wh = reading
        self._attr_native_value = round(self._total_wh / 1000, 6)

    def _on_update(self) -> None:
        self._count()
        super()._on_update()
