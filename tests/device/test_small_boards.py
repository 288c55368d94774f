"""Each row of the small boards' table holds at its full size, and leaves the network its margin."""

import random
from dataclasses import replace

import pytest

from bridge_firmware.simulator.bridge import ARTNET_PORT, DDP_PORT, E131_PORT, WLED_PORT
from custom_components.brighttek.features.library import built_in
from custom_components.brighttek.leds.shape import Shape
from tests.support import packets
from tests.support.boards import MARGIN_BYTES, NARROW, table
from tests.support.clients import connected
from tests.support.firmware import stored_layout
from tests.support.rig import chain, until

pytestmark = pytest.mark.slow
TABLE = table()
# The S3 has the C3's rows with more to spare, so only its own are tried on it.
ROWS = [(chip, row) for chip in ("esp32", "esp32c3") for row in TABLE[chip]]
ROWS += [("esp32s3", row) for row in TABLE["esp32s3"][len(TABLE["esp32c3"]) :]]


def fullest_layout(row):
    """Return the chains that take the most memory of all that a row allows."""
    count = row.chains
    longest = min(2048, row.pixels - 10 * (count - 1))
    others = (row.pixels - longest) // max(1, count - 1)
    width = longest // (row.zones + 1)
    zones = [(f"Zone {i}", width * i, width * (i + 1) - 1) for i in range(row.zones)]
    settings = {"span_budget": True, "transition_s": 0.2, "output": "auto"}
    settings |= {"output": "uart"} if "uart" in row.features else {}
    first = settings | {"pixels": longest, "zones": zones, "part": "4516"}
    if "endless" in row.features:
        first |= {"part": "2020", "clock_pins": (2, 18)}
    if "i2s" in row.features:
        first |= {"output": "i2s", "clock_pins": (2, 18)}
    if "shapes" in row.features:
        first["shape"] = Shape(kind="matrix", width=10, serpentine=True)
    if "ddp" in row.features:
        first |= {"ddp_offset": 0, "stream_wakes": True}
    if "streams" in row.features:
        first |= {"universe": 1, "artnet_universe": 0, "wled_offset": 0, "stream_dims": True}
    pins = ((5, 13, 14) if row.chip == "ESP32" else (5, 6, 7))[: count - 1]
    return [chain(**first), *(chain("4516", others, f"Chain {p}", p, **settings) for p in pins)]


class Workout:
    """Each method uses one feature as hard as people do, and leaves it in use."""

    def __init__(self, rig, chains, chance):
        self.rig = rig
        self.chains = chains
        self.chance = chance
        self.lights = [s.entity_id for s in rig.hass.states.async_all("light")]

    async def effects(self):
        names = self.chance.sample(built_in.EFFECTS, len(built_in.EFFECTS))
        for number, name in enumerate(names):
            light = self.lights[number % len(self.lights)]
            await self.rig.send("light.turn_on", light, effect=name)
            assert self.rig.attributes(light)["effect"].startswith(name)
        await self.rig.wait()
        assert self.rig.pixels.any()

    async def burst(self):
        for color_name in ("red", "blue"):
            await self.rig.send("light.turn_on", self.lights, color_name=color_name)
        await self.rig.wait(0.5)
        assert {self.rig.attributes(light)["rgb_color"] for light in self.lights} == {(0, 0, 255)}

    async def painting(self):
        for light in self.lights:
            await self.rig.send("brighttek.set_gradient", light, colors=["red", "lime", "blue"])
            assert self.rig.attributes(light)["effect"].startswith("Pixels")

    async def signals(self):
        for number in range(8):
            signal = {"name": f"Signal {number}", "color": "red", "pixels": number}
            await self.rig.send("brighttek.show_signal", "light.shelf", **signal)
        for light in self.lights:
            if "chain" in light:
                await self.rig.send("brighttek.show_signal", light, name="Bell", color="red")
        await self.rig.wait()
        assert self.rig.pixels[:8, 0].all()

    async def wipes(self):
        await self.rig.send("brighttek.wipe", self.lights, to="off", duration=0.2)
        await self.rig.call("brighttek.wipe", self.lights, to="on", duration=30)
        assert {self.rig.state(light) for light in self.lights} == {"on"}

    async def formulas(self):
        shipped = self.rig.hass.data["brighttek_library"].shipped
        longest = sorted(shipped, key=lambda name: len(shipped[name].formula), reverse=True)
        for light, name in zip(self.lights, ["Clouds", *longest], strict=False):
            await self.rig.send("light.turn_on", light, effect=name)
            assert self.rig.attributes(light)["effect"].startswith(name)

    async def palettes(self):
        for select in self.rig.hass.states.async_all("select"):
            if select.entity_id.endswith("palette"):
                name = select.entity_id[-24:]
                await self.rig.send(
                    "brighttek.define_palette", None, name=name, colors=["red"] * 16
                )
                await self.rig.send("select.select_option", select.entity_id, option=name)
                assert self.rig.state(select.entity_id) == name

    async def _stream(self, port, frame):
        """Send more than the socket's queue holds, while clients are being written to."""
        await self.rig.turn_on(brightness=255)
        for _ in range(5):
            packets.send(self.rig.bridge.ports[port], *frame * 4)
            await self.rig.send("light.turn_on", self.lights[0], brightness=255)
        await until(lambda: self.rig.state("binary_sensor.shelf_stream") == "on")
        await self.rig.wait(3)

    async def ddp(self):
        data = b"\0\0\x08" * self.chains[0].pixels
        frame = [packets.ddp(data[at : at + 1440], at) for at in range(0, len(data), 1440)]
        await self._stream(DDP_PORT, frame)

    async def streams(self):
        await self._stream(E131_PORT, [packets.e131(bytes(510), 1, sequence=0)] * 2)
        await self._stream(ARTNET_PORT, [packets.art_dmx(bytes(510))] * 2)
        await self._stream(WLED_PORT, [b"\2\1" + bytes(3 * min(480, self.chains[0].pixels))] * 2)

    async def preview(self):
        step = -(-self.chains[0].pixels // 300)
        for _ in range(3):
            assert await self.rig.hub.link.act_for_bytes(
                "get_preview", {"chains": [4], "step": step}
            )

    async def whole_state(self):
        link, request = self.rig.hub.link, {"light": self.chains[0].id}
        state = await link.act("get_state", request)
        await self.rig.send("light.turn_on", self.lights, brightness=7)
        await link.act("set_state", request | state)
        assert await link.act("get_state", request) == state

    async def markers(self):
        probe = {"first": 0, "step": 2, "count": 5, "duties": [0, 65535, 0], "seconds": 1}
        await self.rig.hub.link.act("show_probe", {"light": self.chains[0].id, **probe})
        await self.rig.wait(0.5)
        assert self.rig.pixels.any(axis=1).sum() == 5
        await self.rig.send("light.turn_on", self.lights, flash="short")
        await self.rig.send("button.press", "button.bridge_1_identify")
        await self.rig.wait(3.5)

    async def visit(self):
        await self.rig.reload()


@pytest.mark.parametrize(("chip", "row"), ROWS, ids=[f"{chip}-{row}" for chip, row in ROWS])
async def test_a_row_holds_with_its_features_in_any_order_and_two_clients(
    set_up, chip, row, figure
):
    chains, chance = fullest_layout(row), random.Random(str(row))
    files = {"data/layout": stored_layout(chains)}
    rig = await set_up(*chains, chip=chip, files=files, round_trip_ms=20, **NARROW)
    assert (set(rig.hub.status.faults), rig.issues) == (set(), {})
    assert (await rig.hub.link.act("status"))["features"] == row.features
    workout = Workout(rig, chains, chance)
    steps = ["effects", "burst", "preview", "whole_state", "markers", "visit"]
    steps += filter(Workout.__dict__.get, row.features)
    least_free = 1 << 20
    async with connected(rig.bridge) as second:
        await second.subscribe(lambda key, state: None)
        for step in chance.sample(steps, len(steps)):
            await getattr(workout, step)()
            least_free = min(least_free, (await rig.bridge.usage()).free_bytes)
        await rig.wait(8)
        assert (await second.status()).faults == []
    boot, subentry = rig.hub.status.boot, next(iter(rig.entry.subentries.values()))
    edited = replace(chains[0], reversed=True).to_dict()
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=edited)
    await rig.reconnected(boot)
    figure(
        f"{chip}, {row}: ESP-IDF's heap fell to {rig.bridge.low_water_bytes} bytes,"
        f" and Python's had {least_free} free"
    )
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES
    # The one restart is into the edited layout.
    assert (rig.bridge.resets, rig.issues) == (["software"], {})
