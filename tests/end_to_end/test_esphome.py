"""Home Assistant's own ESPHome integration, as a second client."""

import pytest

from tests.support.esphome import add_to_esphome
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.usefixtures("mock_async_zeroconf", "mock_bluetooth")


async def test_the_esphome_integration_controls_the_same_lights(set_up):
    rig = await set_up(chain(raw=True))
    theirs = await add_to_esphome(rig)

    await rig.turn_on(theirs, rgb_color=[255, 0, 128], brightness=255)
    await until(lambda: rig.state() == "on" and rig.state(theirs) == "on")
    await rig.wait()
    assert colours(rig.pixels) == {(255, 0, 128)}
    assert rig.attributes()["rgb_color"] == rig.attributes(theirs)["rgb_color"] == (255, 0, 128)

    await rig.turn_on(theirs, color_temp_kelvin=2700, brightness=100)
    await until(lambda: rig.attributes()["color_temp_kelvin"] == 2700)
    assert rig.attributes()["brightness"] == 100

    await rig.turn_on(effect="Fire")
    await until(lambda: rig.attributes(theirs)["effect"] == "Fire")

    await rig.turn_off(theirs)
    await until(lambda: rig.state() == "off")
    await rig.wait()
    assert colours(rig.pixels) == {(0, 0, 0)}
