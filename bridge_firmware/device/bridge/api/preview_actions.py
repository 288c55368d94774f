"""The action that says what some chains were last sent. Its answer is bytes, which cost least."""

from micropython import const

from ..checked import integer, parse
from ..refusal import Refusal
from ..render.limit import WIDE
from ..render.sample import sample
from ..small import heap
from ..small.late import favour

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from .connection import Connection
    from .context import Context

_MOST_BYTES = const(2048)
_SURE_BYTES = const(900)  # Every board has room for an answer of 300 LEDs.

favour(__name__)  # A preview is asked for ten times a second, and an import holds up frames.


def get_preview(
    context: "Context", client: "Connection", request: str
) -> "Generator[None, None, bytearray]":
    fields = parse(request)
    ids, step = fields.get("chains"), integer(fields, "step", 1, 2048)
    if not isinstance(ids, list) or len(ids) > len(context.layout.chains):
        raise Refusal("invalid", "chains must be a list of ids")
    parts, total = [], 0
    for light_id in ids:
        found = context.layout.find(light_id)
        if not found:
            raise Refusal("invalid", "no such light")
        stack = found[0].stack
        size = 3 << stack.limiter.vector[WIDE]
        parts.append((stack.wire, size))
        total += (len(stack.wire) // size + step - 1) // step * size
    if not 0 < total <= _MOST_BYTES:
        raise Refusal("invalid", "the answer must be 1 to %d bytes" % _MOST_BYTES)
    if total > _SURE_BYTES:
        heap.need(3 * total)  # On its way out it is encrypted, and gathered with other messages.
    answer, at = bytearray(total), 0
    for wire, size in parts:
        at = sample(answer, wire, at, size, size * step, len(wire))
    yield
    return answer
