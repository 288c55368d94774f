"""Adding, finding, re-keying, moving, replacing and removing a bridge."""

import asyncio
import logging
from ipaddress import ip_address

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo

from bridge_firmware import build
from bridge_firmware.simulator.bridge import API_PORT, free_port
from custom_components.brighttek.client import ZERO_KEY, BridgeError, Link
from custom_components.brighttek.client.address import Address
from tests.support import firmware
from tests.support.clients import takes
from tests.support.flows import TEXTS, bridge_flow, replace, resume
from tests.support.rig import KEY, Rig, chain, colours, until

OTHER_KEY = "x" * 42 + "w="


def host(bridge):
    return f"127.0.0.1:{bridge.port}"


async def add(hass, bridge):
    return await (await bridge_flow(hass)).submit(host=host(bridge))


async def announce(hass, mac, port):
    address = ip_address("127.0.0.1")
    info = ZeroconfServiceInfo(
        address, [address], port, "b.local.", "_brighttek._tcp.local.", "b", {"mac": mac}
    )
    return await bridge_flow(hass, "zeroconf", info)


async def test_an_announcement_without_a_mac_address_is_no_bridge(home):
    assert (await announce(home, None, 1)).step == "not_a_bridge"


@pytest.mark.parametrize(
    ("module", "old", "key"),
    [("net/wifi", '"brighttek-"', KEY), ("api/listing", '"brighttek.bridge"', None)],
)
async def test_another_kind_of_esphome_device_is_no_bridge(home, start_bridge, module, old, key):
    device = await start_bridge(key=key, firmware=firmware.patched(module, old, '"some.plug"'))
    assert "not a Brighttek bridge" in (await add(home, device)).errors["host"]


async def test_chains_behind_another_protocol_are_left_alone(rig):
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    newer = firmware.patched("__init__", "PROTOCOL = 1", "PROTOCOL = 2")
    await rig.bridge.power_off()
    rig.bridge.flash.write({f"a/{name}": content for name, content in newer.items()})
    await rig.bridge.power_cycle()
    assert (await add(rig.hass, rig.bridge)).step == "cannot_import"


async def test_the_question_for_the_key_can_be_opened_again(home, start_bridge):
    flow = await add(home, await start_bridge())
    flow = await resume(home.config_entries.flow, TEXTS["config"], flow.result["flow_id"])
    assert (flow.step, flow.errors) == ("key", {})


async def test_a_new_bridge_gets_a_key_and_leads_to_its_first_chain(home, start_bridge, caplog):
    caplog.set_level(logging.DEBUG)
    bridge = await start_bridge(chain(), key=None)
    flow = await add(home, bridge)
    entry = flow.result["result"]
    key = entry.data["key"]
    assert await takes(bridge, key)
    assert not await takes(bridge, ZERO_KEY)

    texts = TEXTS["config_subentries"]["chain"]
    flow = await resume(home.config_entries.subentries, texts, flow.result["next_flow"][1])
    await flow.submit(name="Shelf", part_number="N0M67S19ICSV", pin="4", pixels=60)
    await flow.pick("save")
    rig = Rig(home, bridge, entry)
    await rig.reconnected()
    await rig.turn_on(color_name="red", brightness=100)
    await rig.wait(1)
    assert rig.pixels[:, 0].all()

    # The plug-in's stand-in for .storage logs what it is given.
    said = [r.getMessage() for r in caplog.records if not r.name.startswith("pytest_")]
    assert not [line for line in (*said, *bridge.console) if key[:40] in line]


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        (" 192.168.1.50 ", ("192.168.1.50", 6053)),
        ("192.168.001.050", ("192.168.1.50", 6053)),
        ("192.168.1.50 : 6054", ("192.168.1.50", 6054)),
        ("Brighttek-A1B2C3.LOCAL.", ("brighttek-a1b2c3.local", 6053)),
        ("http://brighttek-a1b2c3.local/", ("brighttek-a1b2c3.local", 6053)),
        ("HTTPS://10.0.0.2:81/setup?x=1", ("10.0.0.2", 81)),
        ('\ufeff"10.0.0.2"\r\n', ("10.0.0.2", 6053)),
    ],
)
def test_the_address_is_read_from_what_people_paste(typed, address):
    assert Address.parse(typed) == address


@pytest.mark.parametrize("typed", [" ", "192.168.1", "1.2.3.256", "a b", "host:port", "h:0", "::1"])
async def test_what_is_no_address_is_refused_and_kept(home, typed):
    flow = await (await bridge_flow(home)).submit(host=typed)
    assert "not an IPv4 address" in flow.errors["host"]
    assert flow.shown == {"host": typed}


async def test_after_a_wrong_address_the_right_one_works(home, start_bridge):
    async def web_server(reader, writer):
        await reader.read(10)
        writer.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")
        writer.close()

    flow = await (await bridge_flow(home)).submit(host=f"127.0.0.1:{free_port()}")
    assert "No bridge answered" in flow.errors["host"]
    async with await asyncio.start_server(web_server, "127.0.0.1", 0) as server:
        await flow.submit(host=f"127.0.0.1:{server.sockets[0].getsockname()[1]}")
    assert "not a Brighttek bridge" in flow.errors["host"]
    await flow.submit(host=f" HTTP://{host(await start_bridge(key=None))}/ ")
    assert flow.step == "create_entry"


async def test_a_bridge_is_added_only_once(rig):
    assert (await add(rig.hass, rig.bridge)).step == "already_configured"


async def test_a_bridge_with_a_key_asks_for_it(home, start_bridge):
    flow = await add(home, await start_bridge())
    assert (flow.step, flow.errors) == ("key", {})
    assert "not a key" in (await flow.submit(key="secret")).errors["key"]
    assert "another key" in (await flow.submit(key=OTHER_KEY)).errors["key"]
    await flow.submit(key=f' "{KEY}"\n')
    assert flow.result["data"]["key"] == KEY


async def test_a_flow_that_dies_after_setting_the_key_locks_nobody_out(
    home, start_bridge, monkeypatch, hass_storage
):
    async def drop(self):
        raise BridgeError("the connection was lost")

    bridge = await start_bridge(key=None)
    with monkeypatch.context() as patch:
        patch.setattr(Link, "status", drop)
        (await add(home, bridge)).close()
    (key,) = hass_storage["brighttek.keys"]["data"].values()
    assert await takes(bridge, key)
    del home.data["brighttek_keys"]  # A restart would forget this too.
    assert (await add(home, bridge)).step == "create_entry"


async def test_removing_the_entry_releases_the_key_and_adding_it_again_imports_the_chains(set_up):
    chains = (
        chain(zones=[("Left 🙂", 0, 9)], trim=(90, 100, 110), ddp_offset=30),
        chain("2020", name='Küche "1"', pin=6, rate_khz=500, red_ma=9.5, reversed=True),
    )
    rig = await set_up(*chains, budget_ma=900)
    await rig.turn_on(color_name="red")
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    assert await takes(rig.bridge, ZERO_KEY)

    flow = await add(rig.hass, rig.bridge)
    rig.entry = flow.result["result"]
    await rig.reconnected()
    assert "next_flow" not in flow.result
    assert tuple(rig.hub.chains.values()) == chains
    assert rig.entry.options == {"budget_ma": 900}
    assert rig.state() == "on"


async def test_a_bridge_that_was_removed_while_away_can_be_added_again(rig):
    await rig.bridge.power_off()
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    await rig.bridge.power_on()
    assert (await add(rig.hass, rig.bridge)).result["data"]["key"] == KEY


async def test_chains_that_another_program_made_are_left_alone(rig):
    layout = rig.hub.layout(rig.hub.chains.values())
    foreign = type(layout)((layout.lines[0].replace('"source"', '"other"'),), 0)
    await rig.hub.link.send_layout(foreign)
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    assert (await add(rig.hass, rig.bridge)).step == "cannot_import"


@pytest.mark.parametrize("new_key", ["", OTHER_KEY])
async def test_a_changed_key_leads_to_reauthentication(rig, new_key):
    flows = rig.hass.config_entries.flow
    await rig.bridge.power_off()
    rig.bridge.flash.write({"data/key": build.data_file(key=new_key)})
    await rig.bridge.power_cycle()
    await until(flows.async_progress)
    flow = await resume(flows, TEXTS["config"], flows.async_progress()[0]["flow_id"])
    await flow.submit()
    if new_key:
        await flow.submit(key=new_key)
    assert flow.step == "reauth_successful"
    await rig.reconnected()
    assert rig.state() == "off"
    assert rig.entry.data["key"] != KEY


async def move(bridge):
    await bridge.power_off()
    bridge.ports[API_PORT] = free_port()
    await bridge.power_on()


async def test_reconfiguring_takes_a_new_address(rig):
    await move(rig.bridge)
    flow = await bridge_flow(rig.hass, "reconfigure", entry_id=rig.entry.entry_id)
    assert "No bridge answered" in (await flow.submit()).errors["host"]
    assert (await flow.submit(host=host(rig.bridge))).step == "reconfigure_successful"
    await rig.reconnected()
    assert rig.state() == "off"


async def test_a_replacement_takes_over_the_chains_and_entity_ids(set_up, start_bridge):
    shelf = chain(zones=[("Left", 0, 9)])
    rig = await set_up(shelf)
    entities = er.async_get(rig.hass).entities
    before = {(e.id, e.entity_id, e.device_id) for e in entities.values()}
    spare = await start_bridge(shelf, key=None, chip="esp32")
    await announce(rig.hass, spare.options.mac, spare.port)
    await replace(rig, spare)
    assert rig.hass.config_entries.flow.async_progress() == []
    assert {(e.id, e.entity_id, e.device_id) for e in entities.values()} == before
    await rig.turn_on("light.shelf_left", color_name="red")
    assert colours(rig.pixels[:10]) == {(255, 0, 0)}


async def test_a_replacement_without_a_chains_pin_runs_the_others_and_says_so(set_up, start_bridge):
    rig = await set_up(chain(), chain(name="Desk", pin=38))
    await replace(rig, await start_bridge(chain(), key=None, chip="esp32"))
    assert (rig.state(), rig.state("light.desk")) == ("off", "unavailable")
    assert rig.issues["pins_missing"].translation_placeholders["detail"] == "Desk"
    details = rig.issues["pins_missing"].translation_placeholders
    repair = TEXTS["issues"]["pins_missing"]["description"].format(**details)
    assert "(/config/integrations/integration/brighttek)" in repair
    assert TEXTS["config_subentries"]["chain"]["step"]["menu"]["menu_options"]["basics"] in repair


async def test_a_bridge_that_announces_itself_is_offered_once(home, start_bridge):
    bridge = await start_bridge(key=None)
    mac = bridge.options.mac
    flow = await announce(home, mac, bridge.port)
    # Opening the dialog does this.
    flow = await resume(flow.manager, flow.texts, flow.result["flow_id"])
    assert flow.step == "discovered"
    assert await takes(bridge, ZERO_KEY)
    lease = DhcpServiceInfo("127.0.0.1", f"brighttek-{mac[6:]}", mac)
    assert (await bridge_flow(home, "dhcp", lease)).step == "already_in_progress"
    assert (await flow.submit()).step == "create_entry"
    assert (await announce(home, mac, bridge.port)).step == "already_configured"


async def test_a_moved_bridge_is_followed_and_its_old_announcement_is_not(rig):
    mac, old_port = rig.bridge.options.mac, rig.bridge.port
    await move(rig.bridge)
    await announce(rig.hass, mac, rig.bridge.port)
    await rig.reconnected()
    await announce(rig.hass, mac, old_port)
    assert rig.entry.data["port"] == rig.bridge.port
    assert rig.state() == "off"


async def test_a_device_that_only_claims_the_mac_address_is_not_followed(rig, start_bridge):
    impostor = await start_bridge(key=None, mac=rig.bridge.options.mac)
    await announce(rig.hass, rig.bridge.options.mac, impostor.port)
    assert rig.entry.data["port"] == rig.bridge.port
    assert await takes(impostor, ZERO_KEY)
