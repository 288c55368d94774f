"""Mutated input for every parser that we wrote: on an ESP32, and with checked viper buffers."""

import json
import math
from dataclasses import replace

import pytest
from aioesphomeapi import api_pb2
from zeroconf import DNSOutgoing, DNSQuestion

from bridge_firmware import build
from custom_components.brighttek.leds import profile
from custom_components.brighttek.leds.shape import Shape
from tests.support import clients, firmware, packets
from tests.support.rig import KEY, chain, until

pytestmark = pytest.mark.slow
SHELF = chain(zones=[("Left", 0, 19), ("Right", 40, 59)], budget_ma=400, ddp_offset=30, universe=1)
MIRROR = chain(
    "2020", 20, "Mirror", 5, clock_pins=(18, 19), budget_ma=300, ddp_offset=0, rate_khz=400
)
# Lit only by a stream that wakes it, and with every other stream setting.
STAGE = replace(
    SHELF,
    artnet_universe=15,
    wled_offset=2,
    start_channel=400,
    universe_size=512,
    stream_dims=True,
    stream_wakes=True,
    power_on="off",
)
OTHER_PARTS = [replace(SHELF, part_number=chain(part).part_number) for part in ("4516", "3535")]
SHAPED = [
    replace(SHELF, shape=Shape(kind="matrix", width=6, serpentine=True, vertical=True)),
    replace(SHELF, shape=Shape(skip=3, mirrored=True), zones=(), span_budget=True),
    replace(
        SHELF, pixels=50, shape=Shape(kind="map", width=4, map=[*range(49, 9, -1), *[-1] * 19, 3])
    ),
]


def commands():
    on = {"has_state": True, "state": True}
    for key in (4 << 4, 400 << 4, 5 << 4):
        for value in (1.0, 0.3, math.nan, math.inf, -math.inf):
            for fields in (
                {"has_brightness": True, "brightness": value},
                {"has_rgb": True, "red": value, "green": 1, "blue": value},
                {"has_color_brightness": True, "color_brightness": value},
                {"has_color_temperature": True, "color_temperature": 300 * value},
            ):
                yield 32, api_pb2.LightCommandRequest(key=key, **on, **fields)
            yield 51, api_pb2.NumberCommandRequest(key=key + 1, state=100 * value)
        for fields in (
            {"has_effect": True, "effect": "Fire"},
            {"has_effect": True, "effect": "Pixels + Zones"},
            {"has_transition_length": True, "transition_length": 300},
            {"has_flash_length": True, "flash_length": 300},
            {"has_color_mode": True, "color_mode": 11},
        ):
            yield 32, api_pb2.LightCommandRequest(key=key, **on, **fields)
        yield 54, api_pb2.SelectCommandRequest(key=key + 3, state="Ice")
    yield 62, api_pb2.ButtonCommandRequest(key=15)
    yield 42, api_pb2.ExecuteServiceRequest(key=3, call_id=1, args=[{"string_": '{"index":0}'}])
    # The action with this key is `also_for`.
    yield 42, api_pb2.ExecuteServiceRequest(key=29, args=[{"string_": "400,401"}])
    yield 1, api_pb2.HelloRequest(client_info="Home Assistant (Brighttek, brief)")


def query(*names):
    packet = DNSOutgoing(0)
    for name in names:
        packet.add_question(DNSQuestion(name, 255, 1))
    return packet.packets()[0]


SEEDS = {
    "framing": [clients.opening(KEY)[1], clients.framed(b"") * 2, clients.framed(bytes(20))],
    "protobuf": [bytes([kind]) + message.SerializeToString() for kind, message in commands()],
    "action": [
        b'get_chain {"index":0}',
        b'set_pixels {"light":4,"runs":"AAAAPP///w==","clear":false,"first":true,"last":true}',
        b'set_pixels {"light":401,"runs":"ABAABP8A/wAAAAEA/wA="}',
        b'show_probe {"light":4,"first":3,"step":2,"count":90,"duties":[9,65535,9],"seconds":1}',
        b'wipe {"light":4,"on":false,"direction":"inward","duration_ms":300,"steps":7}',
        b'wipe {"light":401,"on":true,"direction":"dissolve","duration_ms":90,"rgb":[9,99,255]}',
        b'show_signal {"light":401,"name":"a","runs":"AAAAAwAFAAk=","rgb":[255,255,255],'
        b'"brightness":255,"pattern":"chase","duration_ms":400}',
        b'clear_signal {"light":4,"name":"a"}',
        b'load_own {"name":"Mine","colours":"/wAAAP8AAAD/","keep":["Fire"]}',
        b'feed_own {"name":"Mine","a":65536,"b":-9}',
        b'unload_own {"name":"Mine","kind":"palette"}',
        b'get_state {"light":401}',
        b'set_state {"light":4,"transition_ms":90,"lights":[[401,true,false,false,200,[9,99,255],'
        b'2700,false,"","Ice",50,50,"inward"]]}',
        b'get_preview {"chains":[4],"step":7}',
        b'set_wifi {"ssid":"Loft","password":"not a secret"}',
        b'update {"step":2,"name":"bridge/x.mpy","data":"AAAA"}',
        b'send_pattern {"light":5,"pin":21,"unit":"AAAA","repeat":3,"tail":"AAAA","reset_us":100,'
        b'"seconds":1}',
    ],
    "layout": [
        line.encode()
        for each in (SHELF, STAGE, MIRROR, *SHAPED, *OTHER_PARTS)
        for line in profile.layout([each, replace(each, universe=None)], 0, 25).lines
    ],
    "ddp": [
        packets.ddp(b"\xff" * 240),
        packets.ddp(b"\xff" * 400, 31, kind=0x0C, flags=0x50),
        packets.ddp(b"", target=250, flags=0x42),
        packets.ddp(b"\xff" * 300, 29, kind=0x1B),
        packets.ddp(b"\xff" * 500, 33, kind=0x1C),
    ],
    "artnet": [
        packets.art_dmx(b"\xff" * 512, 15),
        packets.art_dmx(b"\xff" * 512, 16, 7),
        packets.ART_SYNC,
        packets.artnet(0x2000, b"\x20\0\0\x10\0\x10"),
    ],
    "wled": [
        b"\x01\x02" + b"\x3d\xff\xff\xff\x3e\xff\xff\xff\x01\xff\xff\xff" * 9,
        b"\x02\xff" + b"\xff" * 240,
        b"\x03\x01" + b"\xff" * 260,
        b"\x04\x01\0\x01" + b"\xff" * 1467,
        b"\x05\x01\0\x30" + b"\xff" * 99,
        b"\x02\0",
    ],
    "e131": [packets.e131(b"\xff" * 512), packets.e131(b"\xff", sender=2, streamTerminated=True)],
    "improv": [
        b"\x01\x13\x05Loft\x03\x0cnot a secret",
        b"\x01\x06\x04Caf\xe9\0",
        b"\x02\0",
        b"\x03\0",
    ],
    "form": [
        b"POST / HTTP/1.1\r\nHost: a\r\nOrigin: http://a\r\nContent-Length: SIZE\r\n\r\n"
        b"ssid=%22%3E%3Cb%3E+%F0%9F%8F%A0&password=not+a+secret",
        b"GET / HTTP/1.1\r\nHost: a\r\n\r\n",
    ],
    "mdns": [
        query("_brighttek._tcp.local."),
        query("other.local.", "Brighttek-000001._brighttek._tcp.local.", "brighttek-000001.local."),
    ],
}


@pytest.mark.parametrize(
    "count", [1000, pytest.param(100_000, marks=[pytest.mark.soak, pytest.mark.timeout(3600)])]
)
@pytest.mark.parametrize(
    ("target", "checked"),
    [(target, False) for target in SEEDS]
    + [
        (target, True) for target in SEEDS if target not in ("improv", "form")
    ],  # Those two use no viper.
)
async def test_no_input_crashes_hangs_or_exceeds_the_budget(start_bridge, target, checked, count):
    chains = [SHELF, MIRROR] if checked and target in ("action", "ddp") else [SHELF]
    chains = [STAGE] if target in ("artnet", "wled") else chains
    if not checked:  # A plain ESP32 has no room for zones beside the streams other than DDP.
        lacking = {"zones": ()} if target in ("e131", "artnet", "wled") else {"universe": None}
        chains = [replace(each, **lacking) for each in chains]
    bits = 64 if checked else 32
    architecture = firmware.architecture(bits)
    script = firmware.script("fuzz.py")
    lit = [4, True, False, 255, [255, 255, 255], 2700, False, "", 50, 50, "Automatic"]
    files = {
        "fuzz.json": json.dumps([target, count]).encode(),
        "fuzz.mpy": build.compile_source("fuzz", script, architecture),
        "main.py": b"import gc,sys; sys.path += ['a']; gc.threshold(2048); import bridge.app, fuzz",
        "data/layout": firmware.stored_layout(chains),
        "data/states": firmware.stored({}, [json.dumps(lit), json.dumps([5, *lit[1:]])]),
        "data/wifi": build.data_file(ssid="Virtual", password="not a secret"),
        **{f"seeds/{number}": seed for number, seed in enumerate(SEEDS[target])},
    }
    code = firmware.checked(bits) if checked else build.firmware(architecture)
    bridge = await start_bridge(
        *([] if target == "layout" else chains),  # A mutated layout no longer suits the LEDs.
        chip="esp32-psram" if checked else "esp32",
        micropython=firmware.micropython(bits),
        install=False,
        files=files | {f"a/{name}": content for name, content in code.items()},
    )
    await until(lambda: bridge.resets or "Taken" in "".join(bridge.console), 3600)
    assert bridge.resets == [], bridge.console
    assert 0.02 * count < int(bridge.console[-1].split()[1]) < 0.98 * count
    for each in chains if bridge.strips else ():
        assert 0 < max(s.current_ma for s in bridge.strips[each.pin].history) <= each.budget_ma


@pytest.mark.parametrize("pixels", [1, 2, 33, 170])
async def test_every_viper_loop_stays_inside_its_buffers(set_up, pixels):
    zones = [("End", pixels - 1, pixels - 1)]
    chains = [
        chain(part, pixels, part, pin, zones, reversed=part == "4020", budget_ma=2 * pixels)
        for pin, part in ((4, "4020"), (5, "2020"))
    ]
    rig = await set_up(*chains, budget_ma=3 * pixels, firmware=firmware.checked())
    for effect in rig.attributes("light.4020")["effect_list"][:-1]:
        for light in ("light.4020", "light.2020_end"):
            await rig.send("light.turn_on", light, effect=effect, transition=0.05)
        await rig.wait(0.06)
    for kelvin in (1900, 6500):
        await rig.turn_on("all", color_temp_kelvin=kelvin, effect="off", transition=0.1)
    assert all(strip.history for strip in rig.bridge.strips.values())
    assert firmware.OUT_OF_BOUNDS not in "".join(rig.bridge.console)


async def test_the_checked_buffers_do_catch_a_loop_that_runs_over(set_up):
    code = firmware.checked(source=firmware.variant("effects/moving", "i < end", "i <= end"))
    rig = await set_up(chain(), firmware=code, clean=False)
    await rig.turn_on(effect="Rainbow")
    await until(lambda: f"{firmware.OUT_OF_BOUNDS}: 180 of 180" in rig.bridge.console)
