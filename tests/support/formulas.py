"""Drawing formulas on real MicroPython, and working them out in plain floating point."""

import ast
import colorsys
import hashlib
import json
import math
import subprocess

import numpy as np

from bridge_firmware import build
from bridge_firmware.simulator import interpreter
from custom_components.brighttek.formulas import compile_formula

from . import firmware

LAP_MS = 2**27


def moment(ms=0, tick=0, inputs=()):
    """`inputs` are set first: each is a name, a value, a tick and whether at once."""
    laps = max(0, ms // LAP_MS - 1)
    inputs = [("ab".index(name), str(round(value * 65536)), *rest) for name, value, *rest in inputs]
    return {"time": ms - laps * LAP_MS, "laps": laps, "tick": tick, "set": inputs}


def case(formula, moments=None, **changes):
    """By default the chain is raw and at full brightness, so rgb() gives its own numbers."""
    code = compile_formula(formula).code if isinstance(formula, str) else formula
    plain = {"pixels": 1, "width": 0, "amount": 255, "gain": 32768, "gains": None}
    plain |= {"palette": None, "colours": [], "moments": moments or [moment()]}
    return plain | {"code": code.hex()} | changes


def draw(folder, cases, bits=64, files=None):
    """Return each case's answer. Its `frames` are by moment, pixel and channel, from 0 to 1."""
    interpreter.write_files(folder, files or build.firmware(firmware.architecture(bits)))
    interpreter.write_files(folder, {"script.py": firmware.script("formulas.py").encode()})
    command = [*interpreter.find(firmware.micropython(bits)).command, "script.py"]
    lines = "".join(json.dumps(each) + "\n" for each in cases)
    done = subprocess.run(
        command, cwd=folder, input=lines, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout[-300:] + done.stderr
    answers = json.loads(done.stdout)[:-1]
    for answer in answers:
        if frames := answer.get("frames"):
            words = np.frombuffer(bytes.fromhex("".join(frames)), "<u2")
            answer["frames"] = words.reshape(len(frames), -1, 3) / 65535
    return answers


_CORNERS = b"".join(hashlib.sha256(bytes([n])).digest() for n in range(16))


def _noise(*place, corner=0):
    if not place:
        return _CORNERS[corner % 512] / 255
    cell, share = divmod(place[-1], 1)
    step = (1, 37, 163)[len(place) - 1]
    near, far = (_noise(*place[:-1], corner=corner + step * (int(cell) + k)) for k in (0, 1))
    return near + (far - near) * share * share * (3 - 2 * share)


def _clamp(v, low=0, high=1):
    return min(max(v, low), high)


_FUNCTIONS = {
    "wave": lambda v: (1 + math.sin(math.tau * v)) / 2,
    "triangle": lambda v: 1 - abs(2 * (v % 1) - 1),
    "square": lambda v, duty=0.5: v % 1 < duty,
    "noise": _noise,
    "clamp": _clamp,
    "mix": lambda a, b, share: a + (b - a) * share,
    "floor": math.floor,
    "sqrt": lambda v: math.sqrt(max(v, 0)),
    "sin": math.sin,
    "cos": math.cos,
    "divide": lambda a, b: a / b if b else 0,
    "modulo": lambda a, b: a % b if b else 0,
    "rgb": lambda *channels: tuple(map(_clamp, channels)),
    "hsv": lambda h, s, v: colorsys.hsv_to_rgb(h % 1, _clamp(s), _clamp(v)),
}


class _Rounding(ast.NodeTransformer):
    """Makes dividing by zero give 0, and passes each result through `rounded`."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if name := {ast.Div: "divide", ast.Mod: "modulo"}.get(type(node.op)):
            node = ast.Call(ast.Name(name), [node.left, node.right], [])
        return ast.Call(ast.Name("rounded"), [node], [])

    def visit_Call(self, node):
        self.generic_visit(node)
        is_rough = node.func.id not in ("rgb", "hsv", "floor", "square")
        return ast.Call(ast.Name("rounded"), [node], []) if is_rough else node


def evaluator(text):
    """Return a function of the inputs that runs a test's formula as Python."""
    *lines, last = ast.unparse(_Rounding().visit(ast.parse(text))).splitlines()
    code = compile("\n".join([*lines, f"colour = {last}"]), "formula", "exec")

    def evaluate(rounded=float, **inputs):
        names = _FUNCTIONS | inputs | {"rounded": rounded}
        exec(code, names)
        return names["colour"]

    return evaluate


def places(pixels, width=0):
    """Return each pixel's x, y, i and n."""
    width = width or pixels
    across, down = max(width - 1, 1), max((pixels - 1) // width, 1)
    return [
        {"x": i % width / across, "y": i // width / down, "i": i, "n": pixels}
        for i in range(pixels)
    ]
