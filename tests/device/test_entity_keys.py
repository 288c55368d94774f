"""Entities keep their keys, and new kinds leave the integration's older decoding right."""

import re

from bridge_firmware import build
from bridge_firmware.build import link
from custom_components.brighttek.const import Kind
from tests.support import firmware
from tests.support.clients import connected
from tests.support.rig import chain, colours, until

ZONED = chain(zones=[("Left", 0, 19)])
NEW_KINDS = [bank << 28 | low for bank in (1, 2, 3) for low in (1, 2, *range(4, 12), 13)]


def with_every_new_kind():
    """Return firmware with a select of each new kind for a chain, and a sensor for the bridge."""
    sources = link.read_sources(build.DEVICE / "bridge")
    selects = "".join(f'{kind}: (_SELECT, "New"), ' for kind in NEW_KINDS)
    sensors = "".join(f'{kind}: (_TEXT_SENSOR, "New"), ' for kind in NEW_KINDS)
    kinds = "".join(f"{kind}, " for kind in NEW_KINDS)
    for module, old, new in (
        ("keys", "_OF_CHAINS = (", kinds),
        ("keys", "_OF_THE_BRIDGE = (", kinds),
        ("listing", 'keys.LIGHT: (_LIGHT, ""),', selects),
        ("listing", 'keys.FAULTS: (_TEXT_SENSOR, "Faults"),', sensors),
        ("states", "if kind == keys.SIGNALS", " or kind > 15"),
        ("states", "elif key == keys.FAULTS", " or kind > 15"),
    ):
        assert sources[f"bridge/api/{module}"].count(old) == 1
        sources[f"bridge/api/{module}"] = sources[f"bridge/api/{module}"].replace(old, old + new)
    return build.compile_program(link.Program(sources), firmware.architecture())


async def test_the_released_entities_keep_their_keys(set_up):
    rig = await set_up(ZONED)
    await rig.call("number.set_value", "number.shelf_left_effect_speed", value=7)
    zone = [400 * 16 + kind for kind in (0, 1, 2, 3, 12)]
    await rig.sync()
    assert sorted(rig.hub.states) == [*range(10, 14), *range(4 * 16, 4 * 16 + 14), *zone]
    assert rig.hub.states[400 * 16 + 1] == 7


def test_every_kind_is_a_released_number_or_one_of_those_for_new_kinds():
    source = (build.DEVICE / "bridge/api/keys.py").read_text()
    kinds = [int(n, 0) for n in re.findall(r"^[A-Z]\w* = const\((\w+)\)", source, re.M)]
    assert len(kinds) >= 20
    assert set(kinds) <= {*range(14), *NEW_KINDS} | {Kind.RESTART, Kind.IDENTIFY}


async def test_the_integration_is_not_misled_by_new_kinds(set_up):
    rig = await set_up(ZONED, firmware=with_every_new_kind())
    heard = set()
    async with connected(rig.bridge) as client:
        await client.subscribe(lambda key, state: heard.add(key))
        await until(lambda: heard >= {*NEW_KINDS, *(4 * 16 + kind for kind in NEW_KINDS)})
    assert "Fire" in rig.attributes("light.shelf_left")["effect_list"]
    assert "Ice" in rig.attributes("select.shelf_left_palette")["options"]
    await rig.call("select.select_option", "select.shelf_left_palette", option="Ice")
    await rig.turn_on(color_name="red")
    assert (colours(rig.pixels), rig.state("select.shelf_left_palette")) == ({(255, 0, 0)}, "Ice")
    assert float(rig.state("number.shelf_effect_speed")) == 50
    assert rig.issues == {}
