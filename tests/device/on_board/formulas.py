"""Draws formulas' programs with the heap locked, and prints the frames."""

import json
import sys
from array import array
from binascii import hexlify, unhexlify

import micropython


class Absent:
    machine = "ESP32"

    def __getattr__(self, name):
        return self

    def __call__(self, *arguments):
        return self


for name in ("esp32", "flashbdev", "machine", "os"):
    sys.modules[name] = Absent()

from bridge.refusal import Refusal  # noqa: E402
from bridge.render.colour import Calibration  # noqa: E402
from bridge.render.formula import Formula  # noqa: E402
from bridge.render.layer import AMOUNT, LAPS, LAST, TIME, WIDTH, Layer  # noqa: E402

MARGIN = 2  # This many pixels on either side must stay as they are.


def draw(formula, source, case, moment):
    pixels = case["pixels"]
    frame = bytearray(b"\xa5" * 6 * (pixels + 2 * MARGIN))
    layer = Layer(MARGIN, pixels, None)
    vector = layer.vector
    vector[:4] = array("i", (case["gain"], 65535, 65535, 65535))
    vector[AMOUNT], vector[WIDTH] = case["amount"], case["width"]
    vector[TIME], vector[LAPS], vector[LAST] = moment["time"], moment["laps"], moment["tick"]
    for index, value, tick, at_once in moment["set"]:
        formula.set_input(index, int(value), tick, at_once)
    if not case.get("may_allocate"):  # The checks of the buffers allocate.
        micropython.heap_lock()
    formula.draw(frame, source, layer.first, layer.end, vector)
    if not case.get("may_allocate"):
        micropython.heap_unlock()
    assert frame[: 6 * MARGIN] == frame[-6 * MARGIN :] == b"\xa5" * 6 * MARGIN
    return hexlify(frame[6 * MARGIN : -6 * MARGIN]).decode()


def answer(case):
    try:
        formula = Formula(unhexlify(case["code"]))
    except Refusal as refusal:
        return {"refused": refusal.args[0]}
    calibration = Calibration({"gains": case["gains"], "whites": []})
    source = case["palette"] and array("H", case["palette"])
    if formula.is_rgb:
        source = formula.colours(calibration)
    return {
        "frames": [draw(formula, source, case, moment) for moment in case["moments"]],
        "moves": formula.moves,
        "targets": formula.targets,
        "pixels": [calibration.pixel(rgb) for rgb in case["colours"]],
    }


print("[", end="")
for line in sys.stdin:
    print(json.dumps(answer(json.loads(line))), end=",")
print("null]")
