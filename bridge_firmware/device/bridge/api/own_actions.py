"""The actions that bring users' own effects and palettes to the bridge, and take them away."""

from binascii import hexlify
from time import ticks_ms

from micropython import const

from .. import effects
from ..checked import data, integer, one_of, parse, text
from ..effects import palettes
from ..lights import own
from ..lights.light import Command
from ..lights.report import read_effect
from ..refusal import Refusal
from ..small import features
from ..small.late import favour
from . import keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action, Fields
    from ..layout.running import Layout
    from .clients import Clients
    from .connection import Connection
    from .context import Context

_NAME_BYTES = const(160)
_CHANGE_MS = const(500)

favour(__name__)  # Inputs come often, and an import holds up frames.


def _name(fields: "Fields") -> str:
    name = text(fields, "name", _NAME_BYTES)
    if min(name) < " ":
        raise Refusal("invalid", "name must be plain text")
    return name


def _feed(fields: "Fields", name: str, at_once: bool) -> None:
    for index, field in enumerate("ab"):
        if field in fields:
            value = integer(fields, field, -0x7FFFFFFF, 0x7FFFFFFF)
            effects.OWN[name].formula.set_input(index, value, ticks_ms(), at_once)


def _make_room(layout: "Layout", new: "own.Own", coming: object) -> None:
    """Unload the effects and palettes that no light uses, unless `coming` has their names."""
    if not isinstance(coming, list):
        raise Refusal("invalid", "keep must be a list")
    used = own.in_use(layout.chains) + [new]
    count = 1
    for is_effect, held in ((True, effects.OWN), (False, palettes.OWN_PALETTES)):
        for name in list(held):
            if (is_effect, name) not in used and name not in coming:
                del held[name]
            elif (is_effect, name) != new:
                count += 1
    if count > own.MOST_OWN:
        raise Refusal("too_many_own", str(own.MOST_OWN))


def _show_change(layout: "Layout", clients: "Clients", name: str) -> "Fields":
    """Bring the lights that use a name up to date, and return what is loaded."""
    for chain in layout.chains:
        users = [light for light in chain.lights if name in (light.effect, light.palette)]
        for light in users:
            chain.layer(light).palette = ""  # This makes the layer build its palette again.
            if light.effect == name and not effects.find(name):
                light.effect = ""
            if not palettes.known(light.palette):
                light.palette = palettes.NAMES[0]
                clients.publish(keys.of(light, keys.PALETTE))
        if users:
            chain.show(min(chain.transition_ms, _CHANGE_MS), ticks_ms())
    return _loaded()


def _loaded() -> "Fields":
    return {"own_effects": list(effects.OWN), "own_palettes": list(palettes.OWN_PALETTES)}


def _load_effect(fields: "Fields", name: str) -> bool:
    old, command = effects.OWN.get(name), Command()
    read_effect(command, name, True)
    if not old and (command.zones or command.effect is not None):
        raise Refusal("invalid", "name is taken")
    one_of(fields, "palette", palettes.NAMES[1:])
    new = own.load_effect(name, data(fields, "code"), fields["palette"])
    _feed(fields, name, not old)
    return new is not old


def _load_palette(fields: "Fields", name: str) -> bool:
    features.use("palettes")
    colours = data(fields, "colours")
    if name in palettes.NAMES:
        raise Refusal("invalid", "name is taken")
    if len(colours) % 3 or not 6 <= len(colours) <= 51:
        raise Refusal("invalid", "colours must be 2 to 17 of 3 bytes each")
    stops = " ".join([hexlify(colours[at : at + 3]).decode() for at in range(0, len(colours), 3)])
    old, palettes.OWN_PALETTES[name] = palettes.OWN_PALETTES.get(name), stops
    return stops != old


def load_own(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    name, is_effect = _name(fields), "code" in fields
    yield
    _make_room(context.layout, (is_effect, name), fields.get("keep", []))
    is_new = (_load_effect if is_effect else _load_palette)(fields, name)
    return _show_change(context.layout, context.clients, name) if is_new else _loaded()


def feed_own(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    if _name(fields) in effects.OWN:
        _feed(fields, fields["name"], False)
    yield
    return None


def unload_own(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    one_of(fields, "kind", ("effect", "palette"))
    yield
    if fields["kind"] == "effect":
        effects.OWN.pop(_name(fields), None)
    else:
        palettes.OWN_PALETTES.pop(_name(fields), None)
    return _show_change(context.layout, context.clients, fields["name"])
