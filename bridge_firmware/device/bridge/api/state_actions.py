"""The actions that read and restore all settings of a chain and its zones, hidden ones included."""

from time import ticks_ms

from micropython import const

from .. import effects
from ..checked import integer, integers, one_of, parse
from ..effects import palettes
from ..lights.light import BRIGHTNESS, CHAINS, PIXELS, STYLES
from ..refusal import Refusal
from ..small import heap
from . import keys
from .lookup import light_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..checked import Action, Fields
    from ..lights.chain import Chain
    from ..lights.light import Light
    from .connection import Connection
    from .context import Context

# A light's state is a list of these, which is less than half as long as an object would be.
_COLUMNS = (
    "id on follows was_on brightness rgb kelvin is_white effect palette speed intensity style"
)
_ANSWER_BYTES = const(400)  # Each light's state is copied several times on its way out.


def _state_of(chain: "Chain", light: "Light") -> "tuple[Any, ...]":
    follows = not (light.own or light is chain.base)
    switches = (light.id, light.on, follows, light.was_on)
    look = (light.brightness, light.rgb, light.kelvin, light.is_white, light.effect, light.palette)
    return switches + look + (light.speed, light.intensity, STYLES[light.style])


def get_state(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    chain = light_of(context.layout, parse(request))[0]
    heap.need(_ANSWER_BYTES * len(chain.lights))
    return {"lights": [_state_of(chain, light) for light in chain.lights]}


def _read(chain: "Chain", row: "Any") -> "tuple[Light, Fields]":
    """Return the light that a state is for, and the state by column. Raises a Refusal."""
    columns = _COLUMNS.split()
    if not isinstance(row, list) or len(row) != len(columns):
        raise Refusal("invalid", "a light's state must be %d values" % len(columns))
    state = dict(zip(columns, row))
    ids = tuple([light.id for light in chain.lights])
    one_of(state, "id", ids)
    light = chain.lights[ids.index(state["id"])]
    is_zone = light is not chain.base
    for name in ("on", "was_on", "is_white"):
        one_of(state, name, (False, True))
    one_of(state, "follows", (False, True) if is_zone else (False,))
    integer(state, "brightness", 1, 255)
    integers(state, "rgb", 3, 0, 255)
    integer(state, "kelvin", 1900, 6500)
    integer(state, "speed", 0, 100)
    integer(state, "intensity", 0, 100)
    one_of(state, "style", STYLES)
    effect, palette = state["effect"], state["palette"]
    is_known = isinstance(effect, str) and effects.find(effect)
    if effect == PIXELS:
        chain.stack.make_canvas()
    elif not (is_known or effect == "" or (is_zone and effect == CHAINS)):
        raise Refusal("invalid", "effect is not built in or loaded")
    if not (isinstance(palette, str) and palettes.known(palette)):
        raise Refusal("invalid", "palette is not built in or loaded")
    return light, state


def _restore(chain: "Chain", light: "Light", state: "Fields") -> None:
    light.on, light.was_on = state["on"], state["was_on"]
    if light is not chain.base:
        light.own = not state["follows"]
        if state["follows"]:
            light.fading = 0
    light.brightness = state["brightness"]
    light.kelvin, light.is_white = state["kelvin"], state["is_white"]
    # Values that are equal stay, so that no piece of the request is left in a long gap of the heap.
    if light.rgb != tuple(state["rgb"]):
        light.rgb = tuple(state["rgb"])
    if (light.effect, light.palette) != (state["effect"], state["palette"]):
        light.effect, light.palette = state["effect"], palettes.known(state["palette"])
    light.speed, light.intensity = state["speed"], state["intensity"]
    light.style = STYLES.index(state["style"])


def set_state(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    fields = parse(request)
    chain, rows = light_of(context.layout, fields)[0], fields.get("lights")
    if not (isinstance(rows, list) and 0 < len(rows) <= len(chain.lights)):
        raise Refusal("invalid", "lights must be 1 to %d states" % len(chain.lights))
    fade_ms = integer(fields, "transition_ms", 0, 6_553_000) if "transition_ms" in fields else 0
    for row in rows:  # Nothing changes unless every state is valid.
        _read(chain, row)
    now, base = ticks_ms(), chain.base
    chain.read_fades(now)
    for row in rows:
        light, state = _read(chain, row)
        _restore(chain, light, state)
        for kind in (keys.SPEED, keys.INTENSITY, keys.PALETTE, keys.STYLE):
            context.clients.publish(keys.of(light, kind))
    for light in chain.lights:
        if light.on and (light.own or light is base):
            base.woken = 0  # The settings take the chain over from a stream that woke it.
            if light.effect == CHAINS and not base.on:
                light.effect = base.effect  # A chain that is off lends no effect.
        if chain.stack.wipes:
            light.named |= BRIGHTNESS  # This ends a brightness that waits for a wipe.
    chain.stack.wipes = None
    chain.show(fade_ms, now)
    return None
