"""The entities' states, as messages. Numbers are api.proto's."""

from micropython import const

from ..lights.light import STYLES, Light
from ..lights.report import report
from ..small import heap
from . import keys
from .protobuf import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain
    from .context import Context

# These are the messages, and their fields. A negative field is a fixed32.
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
    if kind in (keys.PALETTE, keys.STYLE):
        option = light.palette if kind == keys.PALETTE else STYLES[light.style]
        return _SELECT_STATE, encode(_STATE, option)
    if kind == keys.SIGNALS:
        overlay = chain.stack.overlay
        return _TEXT_SENSOR_STATE, encode(_STATE, "\n".join(overlay.names() if overlay else ()))
    if kind in (keys.LIMITING, keys.STREAMING):
        is_so = meter.limiting if kind == keys.LIMITING else chain.stack.live
        return _BINARY_SENSOR_STATE, encode(_STATE, is_so)
    readings = {
        keys.CURRENT: meter.current_ma,
        keys.POWER: meter.current_ma * meter.supply_mv / 1e6,
        keys.ENERGY: meter.millijoules / 3.6e6,
        keys.FRAME_RATE: meter.frame_rate,
        keys.DROPOUTS: meter.dropouts,
        keys.REASON: chain.reason,
    }
    return _reading(readings[kind])


def is_default(context: "Context", key: int) -> bool:
    """Return whether an entity is one of a light's settings, and has its first value."""
    light_id, kind = keys.id_and_kind(key)
    found = context.layout.find(light_id)
    if not found:
        return False
    light = found[1]
    if kind in (keys.SPEED, keys.INTENSITY):
        return (light.speed if kind == keys.SPEED else light.intensity) == Light.speed
    if kind == keys.PALETTE:
        return light.palette == Light.palette
    return kind == keys.STYLE and not light.style


def state_message(context: "Context", key: int) -> "tuple[int, bytearray] | None":
    """Return the message with an entity's state, if it has one."""
    light_id, kind = keys.id_and_kind(key)
    if found := context.layout.find(light_id):
        message, payload = _state_of_light(found[0], found[1], kind)
    elif key == keys.FAULTS:
        faults = ",".join(sorted(context.layout.faults))
        message, payload = _TEXT_SENSOR_STATE, encode(_STATE, faults)
    elif key == keys.WIFI_STRENGTH:
        message, payload = _reading(context.wifi.rssi())
    elif key == keys.UPTIME:
        message, payload = _reading(context.health.uptime_s)
    elif key == keys.MEMORY:
        message, payload = _reading(heap.reclaim())
    else:
        return None
    return message, encode(_KEY, key) + payload
