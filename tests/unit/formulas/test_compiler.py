"""Formulas as people type them: what works, and what the refusals say."""

import json
import random
import re
import string

import pytest

from bridge_firmware.bench.cases.formula_cases import FORMULAS
from custom_components.brighttek.formulas import FormulaError, compile_formula
from custom_components.brighttek.formulas.operations import COSTS, Operation
from tests.support.rig import ROOT

CLEAN = "glow = wave(x * 3 - t / 4)\npalette(noise(x * 2, t / 8), glow * glow)"
TRANSLATIONS = ROOT / "custom_components/brighttek/translations/en.json"
SENTENCES = json.loads(TRANSLATIONS.read_text(encoding="utf-8"))["exceptions"]


def refusal(text):
    with pytest.raises(FormulaError) as caught:
        compile_formula(text)
    return caught.value


def sentence(error):
    message = SENTENCES[error.reason]["message"]
    assert set(re.findall(r"{(\w+)}", message)) == {"line", "column", *error.details}
    return message.format(line=error.line, column=error.column, **error.details)


def operations(text):
    """Return those that run for each pixel."""
    code = compile_formula(text).code
    steps = range(5 + 4 * code[1] + 17 * code[2], len(code), 5)
    return [Operation(min(code[at], Operation.SCALE)) for at in steps if code[at + 1] >= code[3]]


@pytest.mark.parametrize(
    "typed",
    [
        "\ufeff" + CLEAN.replace("\n", "\r\n") + "\r\n",
        CLEAN.replace("\n", "\r"),
        "    " + CLEAN.replace("\n", "\n\t") + "\n\n",
        "# Glühen (‘soft’\n// too\n" + CLEAN.replace("\n", "  # one\n"),
        CLEAN.replace("\n", "; ") + ";",
        CLEAN.replace("glow * glow", "glow^2"),
        CLEAN.replace("glow * glow", "v=glow ** 2,"),
        CLEAN.replace("glow * glow", "glow²").replace("*", "×").replace(" -", "\u00a0−"),
        CLEAN.replace("palette", "return palette").replace(", glow", ",\n    glow"),
        CLEAN.replace("glow", "lüster").replace("palette", "colour = palette"),
        CLEAN.replace("glow = wave(x * 3 - t / 4)", "b = x * 3\nb -= t / 4\nglow = wave(b)"),
    ],
)
def test_text_as_people_type_it_gives_the_same_program(typed):
    assert compile_formula(typed) == compile_formula(CLEAN)


MISTAKES = [
    ("", 1, 1, "must be a colour"),
    ("v = x\n  v * 2", 2, 3, "must be a colour"),
    ("\ufeff  ü = x^2 + wvae(x)\r\nrgb(ü, 0, 0)", 1, 13, "“wvae” is not known. Did you mean wave?"),
    ("palette(X)", 1, 9, "Did you mean x?"),
    ("palette(time)", 1, 9, "Did you mean t?"),
    ("palette(glow)\n", 1, 9, "These are known: x, y, i, n, t, intensity, a, b"),
    ("v = 0,5\npalette(v)", 1, 5, "write “0.5” in place of “0,5”"),
    ("rgb(1,0,0,25)", 1, 9, "write “0.25” in place of “0,25”"),
    ("palette(x * 0,5)", 1, 13, "write “0.5”"),
    ("palette(2x)", 1, 9, "write “2 *”"),
    ("palette(2(x + 1))", 1, 9, "write “2 * (”"),
    ("palette(x > 0 && y)", 1, 15, "write “and”"),
    ("palette(x > 0 ? 1 : 0)", 1, 15, "… if … else …"),
    ("if x > 0:\n  palette(1)", 1, 9, "… if … else …"),
    ("palette(1 if i = 3 else 0)", 1, 16, "write “==”"),
    ("palette(1 if x)", 1, 9, "needs an “else”"),
    ("v = wave(x\npalette(v)", 1, 9, "never closed"),
    ("palette(x))", 1, 11, "closes nothing"),
    ("palette(x +)", 1, 12, "missing or out of place"),
    ("hsv(x, 1)", 1, 1, "hsv(h, s, v)"),
    ("palette(min(x))", 1, 9, "min(u, v, …)"),
    ("palette(noise(1, 2, 3, 4))", 1, 9, "noise(u, v, w)"),
    ("palette(square(x, width=1))", 1, 9, "duty=0.5"),
    ("palette(wave)", 1, 9, "wave(v)"),
    ("rgb(1, 0, 0) * 0.5", 1, 1, "a number is needed"),
    ("rgb(1, 0, 0) if x else 0", 1, 24, "must be one too"),
    ("rgb(1, 0, 0) if x else palette(x)", 1, 24, "palette cannot be mixed with rgb or hsv"),
    ("palette(x)\npalette(y)", 1, 1, "is not used"),
    ("palette(2 ** x)", 1, 14, "a power must be"),
    ("palette(clamp(a, 0, 110000))", 1, 21, "110000 is outside the range of −16000 to 16000"),
    ("palette(1e999)", 1, 9, "a number above"),
    ("palette(9 ** 16 ** 1)", 1, 9, "a number above"),
    ("import os\npalette(x)", 1, 1, "“import os” is not part"),
    ("palette(x.__class__)", 1, 9, "is not part"),
    ("__import__('os')", 1, 12, "the character ' cannot"),
    ("palette(x)\0", 1, 11, "U+0000"),
    ("palette(\ud800)", 1, 9, "U+D800"),
    ("#\n" + "#" * 10**7, 2, 3999, "at most 4000 characters"),
    ("palette(" + "(" * 1000 + ")" * 1001, 1, 68, "more than 60 deep"),
    ("palette(" + "-" * 3900 + "x)", 1, None, "more than 60 deep"),
    ("palette(" + "x+" * 1900 + "x)", 1, None, "more than 60 deep"),
    ("palette(" + "x<" * 1900 + "x)", 1, None, "more than 60 deep"),
    ("v = x\n" + "v = wave(v)\n" * 300 + "palette(v)", 61, 5, "more than 60 deep"),
    ("v = x\n" + "v = noise(v, v)\n" * 50 + "palette(v)", 52, 1, "and the limit is 4000"),
    ("v = t\n" + "v = v * (v + x) + v / 3\n" * 25 + "palette(wave(v))", 27, None, "formula"),
    (
        "v = t\n" + "v = wave(v * 0.7 + a) / (v + b + 3)\n" * 19 + "palette(v)",
        21,
        1,
        "too many steps",
    ),
]


def test_a_mistake_is_refused_with_its_place_and_cause():
    wrong = []
    for text, line, column, words in MISTAKES:
        error = refusal(text)
        said = sentence(error)
        if (error.line, error.column) != (line, column or error.column) or words not in said:
            wrong.append((text[:40], said))
    assert wrong == []


def test_mangled_text_compiles_or_is_refused_at_a_place_in_it():
    luck = random.Random(1)
    pieces = [*string.punctuation, *"xt 09\n²é", " if ", " else ", "1e9", "0.0001", "rgb(", "not "]
    pieces += [
        "* t",
        "/ t",
        "% t",
        "% n",
        "* a",
        "* i",
        "* 15000",
        "/ 1e9",
        "+ floor(t)",
        "// 0",
    ] * 4
    compiled, errors = 0, {}
    for _ in range(800):
        text = luck.choice([CLEAN, *FORMULAS.values()])
        for _ in range(luck.choice((1, 1, 2))):
            at = luck.randrange(len(text))
            text = text[:at] + luck.choice(pieces) + text[at + luck.choice((0, 0, 1, 4)) :]
        try:
            compiled += len(compile_formula(text).code) <= 768
        except FormulaError as error:
            errors[text] = error
    for text, error in errors.items():
        assert sentence(error)
        assert 1 <= error.column <= len(text.split("\n")[error.line - 1]) + 1, text
    assert compiled > 50


def test_only_what_differs_between_pixels_is_done_for_each_and_only_once():
    text = """
        unused = noise(x, y, i)
        level = wave(t / 3) * sqrt(intensity + 2 * 3) + a
        palette(wave(x * 2 + level) + wave(level + 2 * x), noise(t, b))
    """
    kinds = [Operation.X, Operation.SCALE, Operation.WAVE, Operation.SCALE, Operation.PALETTE]
    assert operations(text) == kinds
    program = compile_formula(text)
    assert program.cost == sum(COSTS[kind] for kind in kinds)
    assert program.inputs == {"x", "t", "intensity", "a", "b"}


def test_the_chips_are_compared_on_every_operation():
    used = {each for text in FORMULAS.values() for each in operations(text)}
    assert set(Operation) - used == {Operation.CLOCK}  # That one runs only once a frame.
