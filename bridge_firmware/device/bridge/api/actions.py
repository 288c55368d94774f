"""The actions, which docs/protocol.md defines.

Each takes the session and the request's fields, and returns its answer or raises a Refusal. One
that takes long is a generator.
"""

from binascii import a2b_base64
from time import ticks_add, ticks_ms

from micropython import const

from .. import PROTOCOL, VERSION
from ..board import chip, memory
from ..layout import MAX_CHAINS
from ..lights import control
from ..lights.light import PIXELS, Command
from ..refusal import Refusal, integer, integers, text
from ..render.paint import fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..lights.chain import Chain
    from ..lights.light import Light
    from .session import Session

    Fields = dict[str, Any]

_SWITCH_BYTES = const(5000)  # for the code that checks a layout
_UPDATE_PAUSE_MS = const(3000)  # endless chains stay dark for this long after a step

# An action's key is its place here, so new ones go at the end.
NAMES = (
    "sync",
    "status",
    "get_chain",
    "begin_layout",
    "stage_chain",
    "commit_layout",
    "end_trial",
    "set_pixels",
    "show_probe",
    "send_pattern",
    "update",
)


def _light(session: "Session", fields: "Fields") -> "tuple[Chain, Light]":
    found = session.bridge.layout.find(integer(fields, "light", 1, 0xFFFFFF))
    if not found:
        raise Refusal("invalid", "no such light")
    return found


def _data(fields: "Fields", name: str) -> bytes:
    try:
        return a2b_base64(text(fields, name, 4096))
    except ValueError:
        raise Refusal("invalid", name + " must be base64")


def status(session: "Session", fields: "Fields") -> "Fields":
    bridge = session.bridge
    stored = bridge.layout.store.header
    return {
        "protocol": PROTOCOL,
        "firmware": VERSION,
        "boot": bridge.health.boot_id,
        "chip": chip.NAME,
        "arch": chip.ARCH,
        "pins": list(chip.PINS),
        "strapping_pins": chip.STRAPPING,
        "clock_step_ns": chip.CLOCK_STEP_NS,
        "layout": stored.get("digest", ""),
        "budget_ma": stored.get("budget_ma", 0),
        "faults": list(bridge.faults),
        "free_bytes": memory.free_bytes(),
        "spare_bytes": memory.spare_bytes(),
        "psram": chip.HAS_PSRAM,
    }


def get_chain(session: "Session", fields: "Fields") -> "Fields":
    wanted = integer(fields, "index", 0, MAX_CHAINS)
    found = None
    for index, line in enumerate(session.bridge.layout.store.records()):
        if index == wanted:
            found = line
    return {"chain": found}


def begin_layout(session: "Session", fields: "Fields") -> None:
    for other in session.bridge.server.sessions:
        other.staged = None  # there is memory for one at a time
    session.staged = []


def stage_chain(session: "Session", fields: "Fields") -> None:
    if session.staged is None:
        raise Refusal("invalid", "no layout was begun")
    if len(session.staged) == MAX_CHAINS:
        raise Refusal("too_many_chains", str(MAX_CHAINS))
    memory.need(_SWITCH_BYTES)
    session.staged.append(fields["line"])


def commit_layout(session: "Session", fields: "Fields") -> "Iterator[None]":
    lines, session.staged = session.staged, None
    if lines is None:
        raise Refusal("invalid", "no layout was begun")
    header = {"digest": text(fields, "digest", 64), "budget_ma": fields.get("budget_ma", 0)}
    trial_s = integer(fields, "trial_s", 1, 3600) if "trial_s" in fields else 0
    yield from session.bridge.change_layout(session, header, lines, trial_s)


def end_trial(session: "Session", fields: "Fields") -> "Iterator[None]":
    yield from session.bridge.end_trial()


def set_pixels(session: "Session", fields: "Fields") -> "Iterator[None]":
    chain, light = _light(session, fields)
    runs = _data(fields, "runs")
    first, end = light.layer.first, light.layer.end
    if len(runs) % 7:
        raise Refusal("invalid", "runs must be 7 bytes each")
    if not chain.make_canvas():
        raise Refusal("no_memory", str(len(chain.frame)))
    for painting in (False, True):
        if painting and fields.get("first", True):
            control.prepare_canvas(chain, light, bool(fields.get("clear")))
        for at in range(0, len(runs), 7):
            start = first + 3 * (runs[at] << 8 | runs[at + 1])
            stop = start + 3 * (runs[at + 2] << 8 | runs[at + 3])
            if stop > end:
                raise Refusal("invalid", "pixel %d is past the end" % ((stop - first) // 3 - 1))
            if painting:
                fill(chain.canvas, start, stop, 3, *chain.calibration.pixel(runs[at + 4 : at + 7]))
                yield
    if fields.get("last", True):
        change = Command()
        change.on = True
        change.effect = PIXELS
        control.command(chain, light, change, ticks_ms())
        session.bridge.changed(chain, light)


def show_probe(session: "Session", fields: "Fields") -> None:
    chain = _light(session, fields)[0]
    first = 3 * integer(fields, "first", 0, chain.pixels - 1)
    step = 3 * integer(fields, "step", 1, 2048)
    end = min(first + step * integer(fields, "count", 0, 2048), 3 * chain.pixels)
    duties = tuple(integers(fields, "duties", 3, 0, 65535))
    now = ticks_ms()
    overlay = (now, 1000 * integer(fields, "seconds", 0, 3600), False, first, end, step)
    chain.cover(chain.base, overlay + duties, now)


def send_pattern(session: "Session", fields: "Fields") -> None:
    chain = _light(session, fields)[0]
    output: Any = chain.output
    if not output.ring_bytes:
        raise Refusal("invalid", "this chain has no endless output")
    from ..output.i2s import Pattern

    pin = integer(fields, "pin", 0, 255)
    if pin != chain.pin:
        for other in session.bridge.layout.chains:
            if pin in other.pins or pin not in list(chip.PINS):
                raise Refusal("pin", str(pin))
    unit, tail = _data(fields, "unit"), _data(fields, "tail")
    memory.need(2 * 8192)
    pattern = unit * integer(fields, "repeat", 1, 8192 // (len(unit) or 1)) + tail
    reset_us = integer(fields, "reset_us", 100, 950)
    until = ticks_add(ticks_ms(), 1000 * integer(fields, "seconds", 1, 600))

    limiter = chain.limiter
    needed = limiter.wire_ua(pattern)
    free = chain.supply.free_ua(chain) if chain.supply else needed
    if needed > min(limiter.headroom_ua, free):
        raise Refusal("budget", str((needed + limiter.idle_ua + 999) // 1000))
    output.pattern = Pattern(pattern, pin, reset_us, until)
    output.pattern_ua = needed
    chain.touch(ticks_ms())


def update(session: "Session", fields: "Fields") -> "Iterator[None]":
    bridge = session.bridge
    yield from bridge.outputs.hushed(_update(session, fields), _UPDATE_PAUSE_MS)
    if fields["step"] == 3:
        bridge.jobs.append(bridge.restart())


def _update(session: "Session", fields: "Fields") -> "Iterator[None]":
    from ..board.update import step  # rarely needed, so it takes no memory until then

    data = _data(fields, "data") if "data" in fields else b""
    yield from step(session.bridge.health, fields, data)
