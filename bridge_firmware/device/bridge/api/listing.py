"""What a client that has just connected learns about the bridge. Numbers are api.proto's."""

from binascii import hexlify

from micropython import const

from .. import PROTOCOL, VERSION, effects
from ..board import chip
from ..effects import palettes
from ..lights.light import CHAINS, PIXELS, STYLES
from ..lights.report import FOLLOWING, ZONES_ALONE
from . import keys
from .actions import ACTIONS
from .connection import KEYED
from .protobuf import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..layout.running import Layout
    from .connection import Connection, Identity

# These are the fields of the device info.
_HOST_NAME = const(2)
_MAC = const(3)
_ESPHOME_VERSION = const(4)  # This is the version of ESPHome whose API the bridge speaks.
_MODEL = const(6)
_PROJECT = const(8)
_PROJECT_VERSION = const(9)
_MANUFACTURER = const(12)
_FRIENDLY_NAME = const(13)
_ENCRYPTS = const(19)
_TAKES_A_KEY = const(26)

# These are the messages that list an entity, and their fields. A negative field is a fixed32.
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
_WHITE_MODE = const(11)
_RGB_MODE = const(35)

# This is the message that lists an action, with its fields and those of its argument.
_ACTION = const(41)
_ACTION_NAME = const(1)
_ARGUMENTS = const(3)
_ANSWERS = const(4)
_TYPE = const(2)
_STRING = const(3)
_LIST_DONE = const(19)

# For each kind of entity, these give the message that lists it, and its name. A sensor also has its
# unit, device class, state class and decimals.
_OF_LIGHTS: "dict[int, tuple[Any, ...]]" = {
    keys.LIGHT: (_LIGHT, ""),
    keys.SPEED: (_NUMBER, "Effect speed"),
    keys.INTENSITY: (_NUMBER, "Effect intensity"),
    keys.PALETTE: (_SELECT, "Palette"),
    keys.CURRENT: (_SENSOR, "Current", "mA", "current", _MEASUREMENT, 0),
    keys.POWER: (_SENSOR, "Power", "W", "power", _MEASUREMENT, 2),
    keys.ENERGY: (_SENSOR, "Energy", "Wh", "energy", _TOTAL, 2),
    keys.FRAME_RATE: (_SENSOR, "Frame rate", "fps", "", _MEASUREMENT, 0),
    keys.LIMITING: (_BINARY_SENSOR, "Current limit"),
    keys.STREAMING: (_BINARY_SENSOR, "Live stream"),
    keys.DROPOUTS: (_SENSOR, "Signal dropouts", "", "", _TOTAL, 0),
    keys.REASON: (_SENSOR, "Stream reason", "", "", 0, 0),
    keys.STYLE: (_SELECT, "Transition style"),
    keys.SIGNALS: (_TEXT_SENSOR, "Signals"),
}
_OF_BRIDGE: "dict[int, tuple[Any, ...]]" = {
    keys.WIFI_STRENGTH: (_SENSOR, "Wi-Fi signal", "dBm", "signal_strength", _MEASUREMENT, 0),
    keys.UPTIME: (_SENSOR, "Uptime", "s", "duration", _TOTAL, 0),
    keys.MEMORY: (_SENSOR, "Free memory", "B", "data_size", _MEASUREMENT, 0),
    keys.FAULTS: (_TEXT_SENSOR, "Faults"),
    keys.RESTART: (_BUTTON, "Restart"),
    keys.IDENTIFY: (_BUTTON, "Identify"),
}


def device_info(identity: "Identity", takes_a_key: bool) -> bytearray:
    name = identity.name
    mac = hexlify(bytes.fromhex(identity.mac), ":").upper()
    about = encode(_HOST_NAME, name, _MAC, mac, _MODEL, chip.NAME, _MANUFACTURER, "Brighttek")
    about += encode(_FRIENDLY_NAME, "Brighttek " + name[-6:], _ESPHOME_VERSION, "2026.10.0")
    about += encode(_PROJECT, "brighttek.bridge")
    about += encode(_PROJECT_VERSION, "%s+p%d" % (VERSION, PROTOCOL))
    return about + encode(_ENCRYPTS, True, _TAKES_A_KEY, takes_a_key)


def _entity(layout: "Layout", key: int, of_every_light: bytearray) -> "tuple[int, bytearray]":
    """Return the message that lists an entity."""
    light_id, kind = keys.id_and_kind(key)
    about = (_OF_LIGHTS if light_id else _OF_BRIDGE)[kind]
    message, name = about[:2]
    details = bytearray()
    if found := layout.find(light_id):
        chain, light = found
        zone = "" if light is chain.base else " " + light.name
        name = chain.base.name + zone + (" " + name if name else "")
        if message == _LIGHT:
            details = of_every_light
            if len(chain.lights) > 1:
                names = ZONES_ALONE if light is chain.base else (CHAINS, FOLLOWING)
                details = details + encode(_EFFECTS, names)
    if message == _NUMBER:
        details = encode(_MIN, 0.0, _MAX, 100.0, _STEP, 1.0)
    elif message == _SELECT:
        details = encode(_OPTIONS, STYLES if kind == keys.STYLE else palettes.NAMES)
    elif message == _SENSOR:
        unit, device_class, state_class, decimals = about[2:]
        details = encode(_UNIT, unit, _DEVICE_CLASS, device_class)
        details += encode(_STATE_CLASS, state_class, _DECIMALS, decimals)
    return message, encode(_OBJECT_ID, "e%x" % key, _LISTED_KEY, key, _NAME, name) + details


def _entities_and_actions(layout: "Layout", is_brief: bool) -> "Iterator[tuple[int, bytearray]]":
    """Yield the messages that list the entities and the actions.

    The brief list has every light, but of the other entities only those of the first light.
    """
    of_every_light = encode(_MODES, (_RGB_MODE, _WHITE_MODE))
    of_every_light += encode(_MIN_MIREDS, 1e6 / 6500, _MAX_MIREDS, 1e6 / 1900)
    of_every_light += encode(_EFFECTS, ["None"] + [each.name for each in effects.ALL] + [PIXELS])
    first_id = layout.chains[0].base.id if layout.chains else 0
    for key in keys.every(layout.chains):
        light_id, kind = keys.id_and_kind(key)
        if not is_brief or light_id == first_id or kind == keys.LIGHT:
            yield _entity(layout, key, of_every_light)
    details = encode(_ARGUMENTS, encode(_ACTION_NAME, "request", _TYPE, _STRING), _ANSWERS, 1)
    for index, name in enumerate(ACTIONS[::2]):
        yield _ACTION, encode(_ACTION_NAME, name, _LISTED_KEY, index + 1) + details


def send_list(client: "Connection", layout: "Layout", is_brief: bool) -> "Iterator[None]":
    """Send the list, one message at each step. It is empty for a client without the key."""
    if client.stage == KEYED:
        for message in _entities_and_actions(layout, is_brief):
            client.send(*message)
            yield
    client.send(_LIST_DONE)
