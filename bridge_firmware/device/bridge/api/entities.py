"""The bridge as ESPHome entities.

A key is a light's id × 16 + the kind of entity. Id 0 is the bridge itself.
"""

from micropython import const

from ..board import memory
from ..effects import palettes
from ..lights import control
from ..lights.light import Command
from .protobuf import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..app import Bridge
    from .protobuf import Message

_LIGHT = const(0)
_SPEED = const(1)
_INTENSITY = const(2)
_PALETTE = const(3)
CURRENT = const(4)
POWER = const(5)
ENERGY = const(6)
FRAME_RATE = const(7)
LIMITING = const(8)
STREAMING = const(9)
SIGNAL = const(10)
UPTIME = const(11)
MEMORY = const(12)
FAULTS = const(13)
_RESTART = const(14)
_IDENTIFY = const(15)
DROPOUTS = const(10)  # of a chain: from here on, its kinds differ from the bridge's

_WHITE_MODE = const(11)
_RGB_MODE = const(35)
_LONGEST_MS = const(6_553_000)

# By kind: the message that lists it, its name, and for a sensor its unit and device class.
_KINDS: "tuple[tuple[Any, ...], ...]" = (
    (15, ""),
    (49, "Effect speed"),
    (49, "Effect intensity"),
    (52, "Palette"),
    (16, "Current", "mA", "current"),
    (16, "Power", "W", "power"),
    (16, "Energy", "Wh", "energy"),
    (16, "Frame rate", "fps", ""),
    (12, "Current limit"),
    (12, "Live stream"),
    (16, "Wi-Fi signal", "dBm", "signal_strength"),
    (16, "Uptime", "s", "duration"),
    (16, "Free memory", "B", "data_size"),
    (18, "Faults"),
    (61, "Restart"),
    (61, "Identify"),
    (16, "Signal dropouts", "", ""),
)


def keys(bridge: "Bridge") -> "Iterator[int]":
    for chain in tuple(bridge.layout.chains):
        for light in chain.lights:
            yield from range(light.id * 16, light.id * 16 + (11 if light is chain.base else 4))
    yield from range(SIGNAL, 16)


def listing(bridge: "Bridge") -> "Iterator[tuple[int, bytearray]]":
    for key in keys(bridge):
        kind = key & 15
        about = _KINDS[kind + 6 if key > 15 and kind >= DROPOUTS else kind]
        message, name = about[:2]
        found = bridge.layout.find(key >> 4)
        details = bytearray()
        if found:
            chain, light = found
            zone = "" if light is chain.base else " " + light.name
            name = chain.base.name + zone + (" " + name if name else "")
            if kind == _LIGHT:
                details = encode(12, (_RGB_MODE, _WHITE_MODE), 9, 1e6 / 6500, 10, 1e6 / 1900)
                details += encode(11, ["None"] + control.effect_names(chain, light))
        if message == 49:
            details = encode(6, 0.0, 7, 100.0, 8, 1.0)
        elif message == 52:
            details = encode(6, palettes.NAMES)
        elif message == 16:
            unit, device_class = about[2:]
            details = encode(6, unit, 7, 2 if kind in (POWER, ENERGY) else 0, 9, device_class)
            details += encode(10, 2 if kind in (ENERGY, UPTIME) else 1)
        yield message, encode(1, "e%x" % key, -2, key, 3, name) + details


def state(bridge: "Bridge", key: int) -> "tuple[int, bytearray] | None":
    """Return the message with an entity's state, if it has one."""
    kind = key & 15
    found = bridge.layout.find(key >> 4)
    reading: float | None
    if key == FAULTS:
        return 27, encode(-1, key, 2, ",".join(sorted(bridge.faults)))
    if key == SIGNAL:
        reading = bridge.wifi.rssi()
    elif key == UPTIME:
        reading = bridge.health.uptime_s
    elif key == MEMORY:
        reading = memory.free_bytes()
    elif not found:
        return None
    else:
        chain, light = found
        meter = chain.meter
        if kind == _LIGHT:
            on, look, effect = control.report(chain, light)
            depth = max(look.rgb)
            payload = encode(-1, key, 2, on, 3, look.brightness / 255, 10, depth / 255)
            for i in range(3):
                payload += encode(4 + i, look.rgb[i] / (depth or 1))
            mode = _WHITE_MODE if look.is_white else _RGB_MODE
            return 24, payload + encode(8, 1e6 / look.kelvin, 9, effect or "None", 11, mode)
        if kind < _PALETTE:
            return 50, encode(-1, key, 2, float(light.speed if kind == _SPEED else light.intensity))
        if kind == _PALETTE:
            return 53, encode(-1, key, 2, light.palette)
        if kind == DROPOUTS:
            return 25, encode(-1, key, 2, float(meter.dropouts))
        if kind >= LIMITING:
            return 21, encode(-1, key, 2, meter.limiting if kind == LIMITING else chain.live)
        reading = (
            meter.current_ma,
            meter.current_ma * meter.supply_mv / 1e6,
            meter.millijoules / 3.6e6,
            meter.frame_rate,
        )[kind - CURRENT]
    return 25, encode(-1, key, 2, float(reading or 0), 3, reading is None)


def _light_command(message: "Message", rgb: "tuple[int, ...]", kelvin: int, white: bool) -> Command:
    """Read a LightCommandRequest, for a light whose colours are these."""
    has = message.integer
    change = Command()
    if has(2):
        change.on = bool(has(3))
    if has(4):
        value = message.real(5, 0, 1)
        change.brightness = max(1, round(value * 255)) if value else 0
    if has(12):
        change.kelvin = round(1e6 / message.real(13, 1e6 / 6500, 1e6 / 1900))
    elif has(6) or has(20):
        hue = [message.real(7 + i, 0, 1) if has(6) else rgb[i] / (max(rgb) or 1) for i in range(3)]
        depth = 255 * (message.real(21, 0, 1) if has(20) else 1)
        change.rgb = tuple([round(value * depth) for value in hue])
    elif has(22) and has(23) == (_RGB_MODE if white else _WHITE_MODE):
        change.rgb, change.kelvin = (rgb, None) if white else (None, kelvin)
    if has(14):
        change.transition_ms = min(has(15), _LONGEST_MS)
    if has(16):
        change.flash_ms = min(has(17), _LONGEST_MS)
    if has(18):
        change.effect = message.text(19)
    return change


def command(bridge: "Bridge", message_type: int, message: "Message", now: int) -> None:
    key = message.fixed32(1)
    kind = key & 15
    found = bridge.layout.find(key >> 4)
    if message_type == 62:
        if key == _RESTART:
            bridge.jobs.append(bridge.restart())
        elif key == _IDENTIFY:
            for chain in bridge.layout.chains:
                change = Command()
                change.flash_ms = 3000
                control.command(chain, chain.base, change, now)
    if not found:
        return
    chain, light = found
    if message_type == 32 and kind == _LIGHT:
        look = control.report(chain, light)[1]
        change = _light_command(message, look.rgb, look.kelvin, look.is_white)
        control.command(chain, light, change, now)
        bridge.changed(chain, light)
        return
    if message_type == 51 and kind == _SPEED:
        light.speed = round(message.real(2, 0, 100))
    elif message_type == 51 and kind == _INTENSITY:
        light.intensity = round(message.real(2, 0, 100))
    elif message_type == 54 and kind == _PALETTE and message.text(2) in palettes.NAMES:
        light.palette = palettes.NAMES[palettes.NAMES.index(message.text(2))]
    else:
        return
    chain.retune(light, now)
    bridge.saved.changed()
    bridge.server.publish(key)
