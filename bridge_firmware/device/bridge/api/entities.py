"""The bridge as ESPHome entities: their descriptions and states. Numbers are api.proto's."""

from micropython import const

from ..board import memory
from ..effects import palettes
from ..lights.report import effect_names, report
from . import keys
from .protobuf import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..board.health import Health
    from ..layout.running import Layout
    from ..lights.chain import Chain
    from ..lights.light import Light
    from ..net.wifi import Wifi

# The messages that list an entity, and their fields. A negative field is a fixed32.
_BINARY_SENSOR = const(12)
_LIGHT = const(15)
_SENSOR = const(16)
_TEXT_SENSOR = const(18)
_NUMBER = const(49)
_SELECT = const(52)
_BUTTON = const(61)
_OBJECT_ID = const(1)
_LISTED_KEY = const(-2)
_NAME = const(3)
_MIN_MIREDS = const(9)
_MAX_MIREDS = const(10)
_EFFECTS = const(11)
_MODES = const(12)
_MIN = const(6)
_MAX = const(7)
_STEP = const(8)
_OPTIONS = const(6)
_UNIT = const(6)
_DECIMALS = const(7)
_DEVICE_CLASS = const(9)
_STATE_CLASS = const(10)
_MEASUREMENT = const(1)
_TOTAL = const(2)

# The messages with a state, and their fields.
_BINARY_SENSOR_STATE = const(21)
_LIGHT_STATE = const(24)
_SENSOR_STATE = const(25)
_TEXT_SENSOR_STATE = const(27)
_NUMBER_STATE = const(50)
_SELECT_STATE = const(53)
_KEY = const(-1)
_STATE = const(2)
_MISSING = const(3)
_BRIGHTNESS = const(3)
_RED = const(4)
_MIREDS = const(8)
_EFFECT = const(9)
_COLOUR_BRIGHTNESS = const(10)
_MODE = const(11)
_BRIGHTNESS_MODE = const(3)
_WHITE_MODE = const(11)
_RGB_MODE = const(35)

# By kind: the message that lists it and its name; for a sensor also its unit, device class, state
# class and decimals.
_OF_LIGHTS: "tuple[tuple[Any, ...], ...]" = (
    (_LIGHT, ""),
    (_NUMBER, "Effect speed"),
    (_NUMBER, "Effect intensity"),
    (_SELECT, "Palette"),
    (_SENSOR, "Current", "mA", "current", _MEASUREMENT, 0),
    (_SENSOR, "Power", "W", "power", _MEASUREMENT, 2),
    (_SENSOR, "Energy", "Wh", "energy", _TOTAL, 2),
    (_SENSOR, "Frame rate", "fps", "", _MEASUREMENT, 0),
    (_BINARY_SENSOR, "Current limit"),
    (_BINARY_SENSOR, "Live stream"),
    (_SENSOR, "Signal dropouts", "", "", _TOTAL, 0),
)
_OF_BRIDGE: "tuple[tuple[Any, ...], ...]" = (
    (_SENSOR, "Wi-Fi signal", "dBm", "signal_strength", _MEASUREMENT, 0),
    (_SENSOR, "Uptime", "s", "duration", _TOTAL, 0),
    (_SENSOR, "Free memory", "B", "data_size", _MEASUREMENT, 0),
    (_TEXT_SENSOR, "Faults"),
    (_BUTTON, "Restart"),
    (_BUTTON, "Identify"),
)


def _light_state(chain: "Chain", light: "Light") -> bytearray:
    says = report(chain.lights, light)
    depth = max(says.rgb)
    payload = encode(_STATE, says.on, _BRIGHTNESS, says.brightness / 255)
    for i in range(3):
        payload += encode(_RED + i, says.rgb[i] / (depth or 1))
    payload += encode(_COLOUR_BRIGHTNESS, depth / 255, _MIREDS, 1e6 / says.kelvin)
    mode = (_WHITE_MODE if says.is_white else _RGB_MODE) if says.has_colour else _BRIGHTNESS_MODE
    return payload + encode(_EFFECT, says.effect or "None", _MODE, mode)


def _reading(value: "float | None") -> "tuple[int, bytearray]":
    return _SENSOR_STATE, encode(_STATE, float(value or 0), _MISSING, value is None)


def _state_of_light(chain: "Chain", light: "Light", kind: int) -> "tuple[int, bytearray]":
    meter = chain.meter
    if kind == keys.LIGHT:
        return _LIGHT_STATE, _light_state(chain, light)
    if kind in (keys.SPEED, keys.INTENSITY):
        value = light.speed if kind == keys.SPEED else light.intensity
        return _NUMBER_STATE, encode(_STATE, float(value))
    if kind == keys.PALETTE:
        return _SELECT_STATE, encode(_STATE, light.palette)
    if kind in (keys.LIMITING, keys.STREAMING):
        is_so = meter.limiting if kind == keys.LIMITING else chain.stack.live
        return _BINARY_SENSOR_STATE, encode(_STATE, is_so)
    readings = {
        keys.CURRENT: meter.current_ma,
        keys.POWER: meter.current_ma * meter.supply_mv / 1e6,
        keys.ENERGY: meter.millijoules / 3.6e6,
        keys.FRAME_RATE: meter.frame_rate,
        keys.DROPOUTS: meter.dropouts,
    }
    return _reading(readings[kind])


class Entities:
    def __init__(self, layout: "Layout", wifi: "Wifi", health: "Health") -> None:
        self.layout = layout
        self.wifi = wifi
        self.health = health

    def keys(self) -> "Iterator[int]":
        return keys.every(self.layout.chains)

    def describe(self, key: int) -> "tuple[int, bytearray]":
        """Return the message that lists an entity."""
        about = _OF_LIGHTS[key & 15] if key >> 4 else _OF_BRIDGE[key - keys.SIGNAL]
        message, name = about[:2]
        details = bytearray()
        if found := self.layout.find(key >> 4):
            chain, light = found
            zone = "" if light is chain.base else " " + light.name
            name = chain.base.name + zone + (" " + name if name else "")
            if message == _LIGHT:
                details = encode(_MODES, (_RGB_MODE, _WHITE_MODE))
                details += encode(_MIN_MIREDS, 1e6 / 6500, _MAX_MIREDS, 1e6 / 1900)
                details += encode(_EFFECTS, ["None"] + effect_names(chain.lights, light))
        if message == _NUMBER:
            details = encode(_MIN, 0.0, _MAX, 100.0, _STEP, 1.0)
        elif message == _SELECT:
            details = encode(_OPTIONS, palettes.NAMES)
        elif message == _SENSOR:
            unit, device_class, state_class, decimals = about[2:]
            details = encode(_UNIT, unit, _DEVICE_CLASS, device_class)
            details += encode(_STATE_CLASS, state_class, _DECIMALS, decimals)
        return message, encode(_OBJECT_ID, "e%x" % key, _LISTED_KEY, key, _NAME, name) + details

    def state(self, key: int) -> "tuple[int, bytearray] | None":
        """Return the message with an entity's state, if it has one."""
        if found := self.layout.find(key >> 4):
            message, payload = _state_of_light(found[0], found[1], key & 15)
        elif key == keys.FAULTS:
            faults = ",".join(sorted(self.layout.faults))
            message, payload = _TEXT_SENSOR_STATE, encode(_STATE, faults)
        elif key == keys.SIGNAL:
            message, payload = _reading(self.wifi.rssi())
        elif key == keys.UPTIME:
            message, payload = _reading(self.health.uptime_s)
        elif key == keys.MEMORY:
            message, payload = _reading(memory.free_bytes())
        else:
            return None
        return message, encode(_KEY, key) + payload
