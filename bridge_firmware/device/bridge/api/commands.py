"""Turning ESPHome's command messages into changes to the lights. Numbers are api.proto's."""

from time import ticks_ms

from micropython import const

from ..effects import palettes
from ..lights.chain import HAS_SEQUEL, MAY_START_CALL, SAME_CALL
from ..lights.light import STYLES, Command
from ..lights.report import read_effect, report
from . import keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.report import Report
    from .context import Context
    from .protobuf import Message

_LIGHT_COMMAND = const(32)
_NUMBER_COMMAND = const(51)
_SELECT_COMMAND = const(54)
_BUTTON_COMMAND = const(62)
MESSAGES = (_LIGHT_COMMAND, _NUMBER_COMMAND, _SELECT_COMMAND, _BUTTON_COMMAND)
_KEY = const(1)
_VALUE = const(2)  # This field holds the value of a number or a select.

# These are a light command's fields. The field before each says whether it is present.
_STATE = const(3)
_BRIGHTNESS = const(5)
_RED = const(7)  # Green and blue are the next two fields.
_MIREDS = const(13)
_TRANSITION = const(15)
_FLASH = const(17)
_EFFECT = const(19)
_COLOUR_BRIGHTNESS = const(21)
_MODE = const(23)
_WHITE_MODE = const(11)
_RGB_MODE = const(35)

_LONGEST_MS = const(6_553_000)
_IDENTIFY_MS = const(3000)


def _read_light_command(message: "Message", says: "Report", has_zones: bool) -> Command:
    """Decode a light command. If it gives only part of a colour, the rest comes from `says`."""

    def has(field: int) -> int:
        return message.integer(field - 1)

    command = Command()
    if has(_STATE):
        command.on = bool(message.integer(_STATE))
    if has(_BRIGHTNESS):
        value = message.real(_BRIGHTNESS, 0, 1)
        command.brightness = max(1, round(value * 255)) if value else 0
    if has(_MIREDS):
        command.kelvin = round(1e6 / message.real(_MIREDS, 1e6 / 6500, 1e6 / 1900))
    elif has(_RED) or has(_COLOUR_BRIGHTNESS):
        hue = [value / (max(says.rgb) or 1) for value in says.rgb]
        if has(_RED):
            hue = [message.real(_RED + i, 0, 1) for i in range(3)]
        depth = 255 * (message.real(_COLOUR_BRIGHTNESS, 0, 1) if has(_COLOUR_BRIGHTNESS) else 1)
        command.rgb = tuple([round(value * depth) for value in hue])
    elif has(_MODE) and message.integer(_MODE) == (_RGB_MODE if says.is_white else _WHITE_MODE):
        command.rgb, command.kelvin = (says.rgb, None) if says.is_white else (None, says.kelvin)
    if has(_TRANSITION):
        command.transition_ms = min(message.integer(_TRANSITION), _LONGEST_MS)
    if has(_FLASH):
        command.flash_ms = min(message.integer(_FLASH), _LONGEST_MS)
    if has(_EFFECT):
        read_effect(command, message.text(_EFFECT), has_zones)
    return command


def _press(context: "Context", key: int, now: int) -> None:
    if key == keys.RESTART:
        context.restart()
    elif key == keys.IDENTIFY:
        command = Command()
        command.flash_ms = _IDENTIFY_MS
        for chain in context.layout.chains:
            chain.command(chain.base, command, 0, now)


def carry_out(
    context: "Context", kind: int, message: "Message", relation: int, also_for: "Any"
) -> None:
    """Carry out a command message.

    `relation` has the bits that say how a light command relates to the one before it. `also_for`
    has the ids of other lights of its chain, which get it too as part of one call.
    """
    key = message.fixed32(_KEY)
    now = ticks_ms()
    if kind == _BUTTON_COMMAND:
        _press(context, key, now)
    light_id, entity_kind = keys.id_and_kind(key)
    found = context.layout.find(light_id)
    if not found:
        return
    chain, light = found
    target = (kind, entity_kind)
    if target == (_LIGHT_COMMAND, keys.LIGHT):
        lights = [light] + [each for each in chain.lights if each.id in also_for]
        relation |= MAY_START_CALL
        while lights:
            light = lights.pop(0)
            says = report(chain.lights, light)
            command = _read_light_command(message, says, len(chain.lights) > 1)
            chain.command(light, command, relation | (HAS_SEQUEL if lights else 0), now)
            relation |= SAME_CALL
            context.clients.publish(keys.of(light, keys.LIGHT))
    else:
        if target == (_NUMBER_COMMAND, keys.SPEED):
            light.speed = round(message.real(_VALUE, 0, 100))
        elif target == (_NUMBER_COMMAND, keys.INTENSITY):
            light.intensity = round(message.real(_VALUE, 0, 100))
        elif target == (_SELECT_COMMAND, keys.PALETTE):
            light.palette = palettes.known(message.text(_VALUE)) or light.palette
        elif target == (_SELECT_COMMAND, keys.STYLE) and message.text(_VALUE) in STYLES:
            light.style = STYLES.index(message.text(_VALUE))
        else:
            return
        chain.show(chain.transition_ms, now)
        context.clients.publish(key)
