"""Whatever is in a stored file, the lights work, the file is kept, and a repair says what is lost.

These tests use real files, where all others use Home Assistant's stand-in for them.
"""

import copy
import json
import random
import shutil
from pathlib import Path

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from custom_components.brighttek.features import FEATURES
from custom_components.brighttek.features.in_step.groups import STEPPING
from custom_components.brighttek.features.library.loading import Loader
from custom_components.brighttek.features.library.store import LIBRARY
from custom_components.brighttek.features.pictures.store import PICTURES
from tests.support.flows import TEXTS, bridge_flow
from tests.support.rig import ROOT, SHELF, Rig, chain, colours, entry_for, until

SAMPLES = ROOT / "tests/fixtures/format_2"
NAMES = ("signals", "pictures", "library", "in_step")
ENTRY_ID = "first"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
DESK = "light.desk"
ODD_VALUES = (None, True, -1, 2, 1.5, 2**40, "", "x", "a\nb", "AAA", [], [[]], [1], {}, {"x": {}})


@pytest.fixture
def hass_storage():
    return {}


@pytest.fixture
def hass_config_dir(tmp_path):
    (tmp_path / "config/.storage").mkdir(parents=True)
    return str(tmp_path / "config")


def path_of(hass, name):
    return Path(hass.config.path(".storage", f"brighttek.{name}"))


def sample(name):
    """Return what a release stored, with the id that the entry has in these tests."""
    content = json.loads(next(SAMPLES.rglob(f"brighttek.{name}")).read_text())
    if name in ("signals", "pictures"):
        (content["data"][ENTRY_ID],) = [content["data"].pop(key) for key in list(content["data"])]
    return content


def a_record(name, content):
    data = content["data"]
    match name:
        case "signals":
            return data[ENTRY_ID]["4"][0]
        case "pictures":
            return data[ENTRY_ID]["4"]
        case "library":
            return data["effects"][0]
    return data[0]


def write(hass, name, content):
    text = content if isinstance(content, bytes) else json.dumps(content).encode()
    path_of(hass, name).write_bytes(text)
    return text


async def flush(hass):
    hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
    await hass.async_block_till_done()


@pytest.fixture
def start(home, start_bridge):
    async def start():
        chains = chain(pixels=20, zones=[("Left", 0, 2)], raw=True), chain(name="Desk", pin=5)
        bridge = await start_bridge(*chains)
        entry = entry_for(bridge, chains)
        object.__setattr__(entry, "entry_id", ENTRY_ID)
        entry.add_to_hass(home)
        assert await home.config_entries.async_setup(ENTRY_ID)
        rig = Rig(home, bridge, entry)
        await rig.reconnected()
        return rig

    return start


def repair_text(issue):
    step = TEXTS["issues"][issue.translation_key]["fix_flow"]["step"]["confirm"]
    return step["description"].format(**issue.translation_placeholders)


async def confirm(rig, issue):
    await rig.load("repairs")
    manager = repairs_flow_manager(rig.hass)
    flow = await manager.async_init("brighttek", data={"issue_id": issue.issue_id})
    return await manager.async_configure(flow["flow_id"], {})


def damaged(name, damage):
    content = sample(name)
    record = a_record(name, content)
    match damage:
        case "newer":
            content["version"] = 2
        case "newer minor":
            content["minor_version"] = 2
        case "not JSON":
            return json.dumps(content).encode()[:-9]
        case "extra field":
            record["shine"] = 1
        case "missing field":
            del record[next(iter(record))]
        case "wrong type":
            content["data"] = "text"
    return content


@pytest.mark.parametrize(
    ("damage", "repair"),
    [
        ("newer", "unreadable"),
        ("not JSON", "unreadable"),
        ("wrong type", "unreadable"),
        ("newer minor", "partly_readable"),
        ("extra field", "partly_readable"),
        ("missing field", "partly_readable"),
    ],
)
async def test_lights_work_and_a_file_is_kept_until_its_repair_is_confirmed(
    home, start, damage, repair
):
    files = {name: write(home, name, damaged(name, damage)) for name in NAMES}
    rig = await start()
    await rig.call("brighttek.clear_signal")
    await rig.turn_on([SHELF, DESK], effect="Rainbow")
    await rig.turn_on(color_name="red", effect="off")
    assert colours(rig.pixels) == {RED}
    assert rig.issues.keys() == {f"{name}_{repair}" for name in NAMES}
    for name in NAMES:
        assert f".storage/brighttek.{name}" in repair_text(rig.issues[f"{name}_{repair}"])

    async def define():
        await rig.send("brighttek.define_palette", None, name="New", colors=["red", "blue"])

    async def save():
        await rig.call("brighttek.set_gradient", colors=["blue", "blue"])
        await rig.send("brighttek.save_picture", name="New")

    for change in (define, save):
        with pytest.raises(HomeAssistantError, match="cannot be saved"):
            await change()
    await rig.call("brighttek.show_signal", name="New", color="lime")
    assert colours(rig.pixels) == {GREEN}
    await flush(home)
    assert {name: path_of(home, name).read_bytes() for name in NAMES} == files

    for issue in list(rig.issues.values()):
        await confirm(rig, issue)
    await define()
    await save()
    assert rig.issues == {}
    for name in NAMES:
        path = path_of(home, name)
        (kept,) = path.parent.glob(f"{path.name}.unreadable.*")
        assert kept.read_bytes() == files[name]
        assert ('"New"' in path.read_text()) == (name != "in_step")


async def test_good_records_are_used_and_the_repair_names_the_bad_ones(home, start):
    signals, pictures, library, groups = contents = [sample(name) for name in NAMES]
    signals["data"][ENTRY_ID]["4"].insert(
        0, a_record("signals", signals) | {"name": "Bad", "rgb": 1}
    )
    a_record("pictures", pictures)["pictures"] |= {"Bad": "!!!!AAAAAAAA", "Odd": "AAAA"}
    library["data"]["effects"].insert(0, {"name": "Bad", "formula": ["x"]})
    library["data"]["palettes"]["Odd"] = ["red", "ffffff"]
    groups["data"][:] = [
        {"effect": "Bad", "lights": [["first", "4"]]},
        {"effect": "Solid", "lights": [["other", 4], ["other", 5]]},
    ]
    for name, content in zip(NAMES, contents, strict=True):
        write(home, name, content)
    rig = await start()

    lost = {key: issue.translation_placeholders["lost"] for key, issue in rig.issues.items()}
    assert lost == {
        "signals_partly_readable": "Bad",
        "pictures_partly_readable": "Bad, Odd",
        "library_partly_readable": "Bad, Odd",
        "in_step_partly_readable": "Bad",
    }
    await until(lambda: colours(rig.pixels[:10]) == {RED})
    await rig.call("brighttek.clear_signal")
    await rig.turn_on("light.shelf_left", effect="Blue")
    assert colours(rig.pixels[:3]) == {BLUE}
    assert "Été ✨" in rig.attributes(DESK)["effect_list"]
    assert rig.attributes("select.desk_palette")["options"][-1] == "Flag"
    assert len(home.data[STEPPING].members_on("other")) == 2


async def test_a_running_own_effect_outlasts_a_library_that_cannot_be_read(home, start):
    rig = await start()
    await rig.send("brighttek.define_effect", None, name="Mine", formula="rgb(0, 0, 1)")
    await rig.turn_on(effect="Mine")
    await home.config_entries.async_unload(ENTRY_ID)
    write(home, "library", damaged("library", "newer"))
    await Loader.prepare(home)  # Home Assistant would do this as it starts again.
    await rig.reload()
    await rig.sync()
    assert rig.issues.keys() == {"library_unreadable"}
    assert (rig.attributes()["effect"], colours(rig.pixels)) == ("Mine", {BLUE})


async def test_a_file_that_cannot_be_copied_stays_locked(home, start, monkeypatch):
    text = write(home, "library", b"")
    rig = await start()

    def disk_is_full(*paths):
        raise OSError("No space left on device")

    monkeypatch.setattr(shutil, "copy2", disk_is_full)
    assert (await confirm(rig, rig.issues["library_unreadable"]))["reason"] == "cannot_copy"
    manager = home.config_entries.options
    flow = await manager.async_init(ENTRY_ID)
    result = await manager.async_configure(flow["flow_id"], {"edit_library": True})
    assert result["reason"] == "library_unavailable"
    assert (path_of(home, "library").read_bytes(), list(rig.issues)) == (
        text,
        ["library_unreadable"],
    )


async def test_a_bridge_can_be_added_beside_damaged_keys(home, start_bridge, caplog):
    content = sample("keys")
    ((mac, key),) = content["data"].items()
    content["data"][mac] = [key]
    text = write(home, "keys", content)
    bridge = await start_bridge(key=None)
    flow = await bridge_flow(home)
    await flow.submit(host=f"127.0.0.1:{bridge.port}")
    rig = Rig(home, bridge, flow.result["result"])
    await rig.reconnected()
    assert path_of(home, "keys").read_bytes() == text
    assert key not in repair_text(rig.issues["keys_partly_readable"]) + caplog.text


def places(value):
    """Yield each container within some JSON, with each of its keys or indices."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def mutated(name, luck):
    """Return a sample's bytes with a few things changed at random, at any depth."""
    content = sample(name)
    for _ in range(luck.choice((1, 1, 2, 3))):
        container, key = luck.choice(list(places(content)))
        odd = copy.deepcopy(luck.choice(ODD_VALUES))
        match luck.choice(("replace", "replace", "remove", "add")):
            case "replace":
                container[key] = odd
            case "remove":
                del container[key]
            case "add" if isinstance(container, dict):
                container["extra"] = odd
            case "add":
                container.append(odd)
    text = bytearray(json.dumps(content).encode())
    if luck.random() < 0.1:
        text[luck.randrange(len(text))] = luck.randrange(256)
    return bytes(text)


def facts(data):
    """Return the values in some stored data. A picture's place on the canvas may be dropped."""
    if isinstance(data, dict):
        return {(key, fact) for key in data.keys() - {"placed"} for fact in facts(data[key])}
    if isinstance(data, list):
        return {fact for item in data for fact in facts(item)}
    return {data}


@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.name)
async def test_a_mutated_file_is_either_saved_whole_or_kept_with_a_repair(home, feature):
    name, luck, outcomes = feature.name, random.Random(feature.name), set()
    issues = ir.async_get(home)
    for _ in range(150):
        text = write(home, name, mutated(name, luck))
        issues.async_delete("brighttek", f"store_{name}")
        await feature.prepare(home)
        match name:
            case "signals":
                await home.data["brighttek_lasting_signals"].store.save()
            case "pictures":
                await home.data[PICTURES].save()
            case "library":
                await home.data[LIBRARY].store.save()
            case "in_step":
                await home.data[STEPPING]._store.save()
        after = path_of(home, name).read_bytes()
        if issue := issues.async_get_issue("brighttek", f"store_{name}"):
            assert after == text
            assert repair_text(issue)
        else:
            assert facts(json.loads(text)["data"]) <= facts(json.loads(after)["data"]), text
        outcomes.add(issue and issue.translation_key)
    assert outcomes == {None, f"{name}_unreadable", f"{name}_partly_readable"}


@pytest.mark.parametrize("seed", range(4))
async def test_no_mutated_file_makes_a_feature_or_a_light_fail(home, start, seed):
    luck = random.Random(seed)
    for name in NAMES:
        write(home, name, mutated(name, luck))
    rig = await start()
    await rig.call("brighttek.clear_signal")
    await rig.turn_on([SHELF, DESK], color_name="blue", effect="off")
    assert colours(rig.pixels) == {BLUE}
    assert [key for key in rig.issues if key.endswith("_failed")] == []
