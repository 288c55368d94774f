"""The largest layouts stay within reach. Times are the simulated board's."""

import pytest
from homeassistant.core import callback
from homeassistant.helpers.event import async_track_state_change_event

from tests.support.firmware import stored_layout
from tests.support.rig import chain, colours

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("pixels", [300, 2048])
async def test_the_largest_layout_reconnects_in_5_s_and_obeys_one_call_in_2(set_up, pixels, figure):
    width = pixels // 16
    zones = [(f"Zone {i}", width * i, width * (i + 1) - 1) for i in range(16)]
    chains = [
        chain(pixels=pixels, name=f"Chain {pin}", pin=pin, zones=zones) for pin in range(4, 12)
    ]
    rig = await set_up(*chains, files={"data/layout": stored_layout(chains)}, round_trip_ms=20)
    lights = rig.hass.states.async_entity_ids("light")
    await rig.turn_on([f"light.chain_{pin}" for pin in range(4, 12)], effect="Fire")
    await rig.wait(9)

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    # What Home Assistant then takes to add its entities is the host's time, and not the board's.
    seen_s, started_s = [], rig.bridge.time_s
    note = callback(lambda event: seen_s.append(rig.bridge.time_s))
    async_track_state_change_event(rig.hass, lights, note)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.hass.async_block_till_done()
    assert {rig.state(light) for light in lights} == {"on"}
    back_s = seen_s[0] - started_s

    link, started_s = rig.hub.link, rig.bridge.time_s
    await rig.send("light.turn_on", lights, color_name="blue")
    done_s = rig.bridge.time_s - started_s
    figure(f"8 × {pixels} with 128 zones: back in {back_s:.1f} s, and one call in {done_s:.1f} s")
    await rig.wait(1)
    assert [colours(strip.pixels) for strip in rig.bridge.strips.values()] == [{(0, 0, 255)}] * 8
    assert (len(lights), rig.hub.link) == (136, link)
    assert back_s <= 5
    assert done_s <= 2
