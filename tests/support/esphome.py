"""Adding a bridge to Home Assistant's ESPHome integration."""

from homeassistant.helpers import entity_registry as er

from .rig import KEY, until


async def add_to_esphome(rig):
    """Go through its config flow with the key, and return the id of the first light."""
    flows = rig.hass.config_entries.flow
    address = {"host": "127.0.0.1", "port": rig.bridge.port}
    result = await flows.async_init("esphome", context={"source": "user"}, data=address)
    assert result["step_id"] == "encryption_key"
    result = await flows.async_configure(result["flow_id"], {"noise_psk": KEY})

    def lights():
        entities = er.async_entries_for_config_entry(
            er.async_get(rig.hass), result["result"].entry_id
        )
        ids = [entity.entity_id for entity in entities if entity.domain == "light"]
        return [i for i in ids if rig.hass.states.is_state(i, "off")]

    await until(lights)
    return lights()[0]
