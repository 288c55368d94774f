"""The action that turns a light on or off along its length."""

from time import ticks_ms

from ..checked import integer, integers, one_of, parse
from ..lights.light import STYLES, Command
from ..lights.wipe_loader import load_wiping
from .lookup import light_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action, Fields
    from .connection import Connection
    from .context import Context


def _command(fields: "Fields") -> Command:
    command = Command()
    one_of(fields, "on", (False, True))
    one_of(fields, "direction", STYLES[1:])
    command.on = fields["on"]
    steps = integer(fields, "steps", 1, 2048) if "steps" in fields else 0
    command.wipe = STYLES.index(fields["direction"]), steps
    command.transition_ms = integer(fields, "duration_ms", 0, 6_553_000)
    if "brightness" in fields:
        command.brightness = integer(fields, "brightness", 0, 255)
    if "rgb" in fields:
        command.rgb = tuple(integers(fields, "rgb", 3, 0, 255))
    elif "kelvin" in fields:
        command.kelvin = integer(fields, "kelvin", 1900, 6500)
    return command


def wipe(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    command = _command(fields)
    yield
    # A command would fall back on a fade. Whoever asks for a wipe is told instead.
    load_wiping()
    chain.command(light, command, 0, ticks_ms())
    return None
