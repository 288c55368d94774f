"""Formulas on real MicroPython, against plain floating point."""

import json
import random

import numpy as np
import pytest

from bridge_firmware.bench import frames
from bridge_firmware.bench.cases import formula_cases
from custom_components.brighttek.formulas import FormulaError, compile_formula
from custom_components.brighttek.formulas.operations import COSTS, RANGE, Operation
from custom_components.brighttek.formulas.program import MOST_COST
from tests.support import firmware
from tests.support.formulas import LAP_MS, case, draw, evaluator, moment, places
from tests.support.rig import ROOT

SOAK = [pytest.mark.soak, pytest.mark.timeout(3600)]
ERROR = 0.002  # This is half an 8-bit step of a channel that goes from 0 to 1.
STEP_ERROR = 0.001  # One operation may add this much.
WEEK_MS = 7 * 86_400_000
GAINS = [0.62, 1.0, 0.31]
SHAPES = (
    *("({} + {})", "({} - {})", "({} * {})", "({} * {})", "({} / {})", "({} % {})", "(-{})"),
    *("({} < {})", "({} >= {} > {})", "({} if {} > {} else {})", "({} > {} and {})"),
    *("({} <= {} or {})", "(not {} < {})", "({} ** 2)", "sin({})", "cos({})"),
    *("wave({})", "triangle({})", "square({})", "square({}, {})", "abs({})", "floor({})"),
    *("noise({})", "noise({}, {})", "noise({}, {}, {})", "sqrt({})", "clamp({})"),
    *("clamp({}, {}, {})", "mix({}, {}, {})", "min({}, {})", "max({}, {}, {})"),
)


def any_formula(luck):
    names = ["x", "x", "y", "i / 7", "i / n", "t", "t / 4", "intensity", "a", "b"]

    def number(depth):
        if not depth or luck.random() < 0.1:
            constant = round(luck.uniform(-1, 4), luck.choice((0, 1, 3)))
            return f"({luck.choice(names) if luck.random() < 0.7 else constant})"
        shape = luck.choice(SHAPES)
        return shape.format(*(number(luck.randrange(depth)) for _ in range(shape.count("{"))))

    def colour():
        # Folding keeps a channel from hiding its error behind a clamp.
        folds = luck.choices(("{}", "triangle({} / 2)"), k=3)
        return (
            f"{luck.choice(('rgb', 'rgb', 'hsv'))}({', '.join(f.format(number(3)) for f in folds)})"
        )

    lines = []
    for name in ("p", "q"):
        lines.append(f"{name} = {number(3)}")
        names += [name, name]
    last = colour() if luck.random() < 0.8 else f"{colour()} if {number(1)} > 0.5 else {colour()}"
    return "\n".join([*lines, last])


def is_explained(evaluate, inputs, got, luck):
    """Return whether floats get as far, if each operation is a little off; or leave the range."""
    seen = []

    def rounded(value):
        seen.append(abs(value))
        return value + luck.choice((-1, 0, 1)) * size * max(1, abs(value) / 16)

    colours = []
    for _ in range(300):
        size = STEP_ERROR * luck.choice((1, 0.1, 0.001))
        nudged = {name: inputs[name] + luck.uniform(-2e-5, 2e-5) for name in "xytab"}
        colours.append(evaluate(rounded, **inputs | nudged))
        low, high = np.min(colours, axis=0) - ERROR, np.max(colours, axis=0) + ERROR
        if max(seen) > RANGE or ((low <= got) & (got <= high)).all():
            return True
    return False


@pytest.mark.parametrize("count", [250, pytest.param(10_000, marks=SOAK)])
def test_random_formulas_give_what_floating_point_does(tmp_path, figure, count):
    luck = random.Random(count)
    texts, cases, inputs = [], [], []
    while len(cases) < count:
        text, ms, amount = any_formula(luck), luck.randrange(20_000), luck.randrange(256)
        bound = {name: luck.uniform(-5, 30) for name in "ab"}
        at = moment(ms, inputs=[(name, value, 0, True) for name, value in bound.items()])
        shape = {"pixels": luck.choice((1, 14, 30)), "width": luck.choice((0, 0, 1, 4, 11))}
        try:
            cases.append(case(text, [at], amount=amount, **shape))
        except FormulaError as error:
            if error.reason not in ("formula_too_costly", "formula_too_large"):
                assert error.reason == "formula_out_of_range", text  # noqa: PT017
            continue
        texts.append(text)
        given = bound | {"t": ms / 1000, "intensity": amount / 255}
        inputs.append([given | place for place in places(**shape)])

    errors, wrong = [], {}
    answers = draw(tmp_path, cases)
    for text, pixels, answer in zip(texts, inputs, answers, strict=True):
        evaluate = evaluator(text)
        for given, got in zip(pixels, answer["frames"][0], strict=True):
            errors.append(abs(got - evaluate(**given)).max())
            if errors[-1] > ERROR and not is_explained(evaluate, given, got, luck):
                wrong[text] = (given, got, evaluate(**given))
    close = np.mean(np.array(errors) <= ERROR)
    figure(f"Random formulas: {close:.1%} of pixels within {ERROR}, median {np.median(errors):.5f}")
    assert wrong == {}
    assert close > 0.97
    for ours, theirs in zip(answers, draw(tmp_path, cases, bits=32), strict=True):
        assert (ours["frames"] == theirs["frames"]).all()


def test_formulas_are_as_exact_after_a_year_and_across_every_wrap(tmp_path):
    numbers = [
        *("wave(t / 7)", "noise(x, t * 3)", "t % 5 / 5", "floor(t) % 7 / 7", "t - floor(t)"),
        *("wave(floor(t) / 7)", "triangle(x - t * 0.37)", "(x * 9 - t * 2) % 3 / 3"),
        *("t % 3600 / 3600", "(t - t % 5) % 15 / 15", "noise(floor(t / 2), x * 3, -t / 9)"),
        *("wave(t * (1 + i))", "noise(t * (1 + i / 4))", "(i + floor(t * 10)) % n / n"),
        *("t * 3 % n / n", "wave(t / 3 if x > 0.5 else -t)", "min(t / 600, 1)", "t > 20000"),
        *("clamp(1 - t)", "floor(t / 3) % 2 + t / 3 % 1 - 0.5"),
        "wave(abs(x - t / 3))",
        "noise(abs(x * 4 - t) * 2)",
        "triangle(max(0, t - 5) / 7 + x)",
        "min(x, 2 - t) % 3 / 3",
        "wave(t * min(t / 10, 1))",
        "wave(t / 7) + max(x, t) % max(x, t)",
    ]
    wraps_ms = (2 * LAP_MS, 3 * LAP_MS, 2**32, 32_768_000, 65_536_000, 6 * WEEK_MS, 52 * WEEK_MS)
    times_ms = [ms + step for ms in wraps_ms for step in (-17, -1, 1, 16)] + [3, 300_007]
    texts = [f"rgb({number}, 0, 0)" for number in numbers]
    cases = [case(text, [moment(ms) for ms in times_ms], pixels=7) for text in texts]
    for text, answer in zip(texts, draw(tmp_path, cases, bits=32), strict=True):
        evaluate = evaluator(text)
        expected = [[evaluate(t=ms / 1000, **place) for place in places(7)] for ms in times_ms]
        assert abs(answer["frames"] - expected).max() < ERROR / 2, text
        assert answer["moves"]


def test_whole_numbers_step_at_the_right_pixel_and_millisecond(tmp_path):
    texts = [
        "rgb(floor(i / 3) % 2, floor(i / 100) % 2, i % 7 == 0)",
        "rgb(floor(floor(i / 3) / 5) % 2, i == n - 1, x == 1)",
        "rgb(floor(t) % 3 / 2, floor(t / 3) % 5 / 4, t % 1)",
    ]
    times_ms = [ms + step for ms in (1000, 3000, 6 * WEEK_MS + 3000) for step in (-1, 0)]
    cases = [case(text, pixels=2048) for text in texts[:2]]
    *lines, clock = draw(tmp_path, [*cases, case(texts[2], [moment(ms) for ms in times_ms])])
    for text, answer in zip(texts, lines, strict=False):
        evaluate = evaluator(text)
        assert abs(answer["frames"][0] - [evaluate(**p) for p in places(2048)]).max() < ERROR
        assert not answer["moves"]
    expected = [evaluator(texts[2])(t=ms / 1000) for ms in times_ms]
    assert abs(clock["frames"][:, 0] - expected).max() < ERROR


def test_random_is_even_fixed_and_unlike_its_neighbours(tmp_path):
    text = "rgb(random(i), random(i, floor(t)), random(1, x, floor(t)))"
    moments = [moment(ms) for ms in (0, 999, 1000, 6 * WEEK_MS, 6 * WEEK_MS + 999)]
    (answer,) = draw(tmp_path, [case(text, moments, pixels=2000)])
    first, same, later, old, as_old = answer["frames"]
    assert (first == same).all()
    assert (old == as_old).all()
    series = [*first.T, *later.T[1:], *old.T[1:], np.roll(first[:, 0], 1), np.roll(first[:, 1], 1)]
    assert abs(np.corrcoef(series) - np.eye(len(series))).max() < 0.09
    for each in series:
        assert np.histogram(each, 5, (0, 1))[0].min() > 340


@pytest.mark.parametrize("bits", [32, 64])
def test_inputs_glide_and_large_ones_work_or_stop_at_the_limit(tmp_path, bits):
    last = 2**30 - 300  # The ticks wrap during the glide.
    moments = [
        moment(tick=last - 2, inputs=[("a", 98_000, 0, True), ("a", 104_000, last, False)]),
        moment(tick=212),
        moment(tick=212, inputs=[("a", 98_000, 212, False), ("b", 3500, 212, True)]),
        moment(tick=724),
        moment(tick=1300),
        moment(tick=300),  # This is twelve days later.
        moment(tick=400, inputs=[("a", 101_325, 400, True), ("b", -1e12, 400, True)]),
    ]
    pressure = case("rgb((a - 98000) / 6000, b / 7000, a > 100000)", moments)
    large = [moment(inputs=[("a", a, 0, True), ("b", 3500, 0, True)]) for a in (3500, -101_325)]
    products = case("rgb(a * b, a * (x + 1) * 9, a / (x + 0.001) + b * i)", large, pixels=300)
    pressure, products = draw(tmp_path, [pressure, products], bits)
    red, green, blue = pressure["frames"][:, 0].T
    assert red == pytest.approx([0, 0.5, 0.5, 0.25, 0, 0, 0.5542], abs=0.001)
    assert green == pytest.approx([0, 0, 0.5, 0.5, 0.5, 0.5, 0], abs=0.001)
    assert blue.round().tolist() == [0, 1, 1, 0, 0, 0, 1]
    assert pressure["targets"] == [101_325 << 16, -(10**12) << 16]
    assert products["frames"][0].min() > 0.999
    assert products["frames"][1, :, :2].max() == 0


def test_colours_match_the_calibration_and_the_palette(tmp_path):
    luck = random.Random(1)
    colours = [[255, 0, 0], [255, 255, 255], [0, 0, 0], [1, 1, 1], [255, 128, 0], [0, 0, 40]]
    colours += [[luck.randrange(256) for _ in range(3)] for _ in range(60)]
    cases = [
        case("rgb({} / 255, {} / 255, {} / 255)".format(*rgb), gains=gains, colours=[rgb])
        for gains in (GAINS, None)
        for rgb in colours
    ]
    ramp = [word for entry in range(17) for word in (entry * 4095, 0, 65535)]
    *answers, dimmed, shaded, tinted = draw(
        tmp_path,
        [
            *cases,
            case("hsv(2 / 3 - 5, 9, 1)", gains=GAINS, gain=8192),
            case("palette(x * 2 - 0.5, 0.5)", pixels=5, palette=ramp),
            case("palette(0, x * 2)", pixels=5),
        ],
    )
    assert answers[0]["frames"][0, 0].tolist() == [1, 0, 0]
    for answer in answers:
        (expected,) = np.array(answer["pixels"]) / 65535
        assert abs(answer["frames"][0, 0] - expected).max() <= 0.003 * expected.max() + 3 / 65535
    assert dimmed["frames"][0, 0] == pytest.approx([0, 0, 0.25], abs=0.001)
    assert shaded["frames"][0, :, 0] * 4 == pytest.approx([0, 0, 0.5, 1, 1], abs=0.002)
    assert tinted["frames"][0, :, 1] == pytest.approx([0, 0.25, 1, 1, 1], abs=0.001)


def damaged(luck, code):
    code = bytearray(code)
    for _ in range(luck.choice((1, 1, 2, 8))):
        at = luck.randrange(len(code))
        match luck.randrange(8):
            case 0:
                del code[at : at + luck.choice((1, 5))]
            case 1:
                code[at:at] = code[at : at + 5] * luck.choice((1, 30))
            case 2:
                code[at : at + 4] = luck.choice((b"\0\0\0\x80", b"\xff" * 4, b"\xff\xff\xff\x7f"))
            case 3:
                code[luck.randrange(1, 5)] ^= 1 << luck.randrange(8)
            case _:
                code[at] = luck.randrange(luck.choice((32, 64, 256)))
    return bytes(code)


def cost_of(code):
    steps = range(5 + 4 * code[1] + 17 * code[2], len(code), 5)
    return sum(COSTS[min(code[at], Operation.SCALE)] for at in steps if code[at + 1] >= code[3])


@pytest.mark.parametrize(
    ("bits", "count"),
    [(32, 400), pytest.param(32, 30_000, marks=SOAK), pytest.param(64, 30_000, marks=SOAK)],
)
def test_no_damaged_program_leaves_its_buffers_or_hangs(tmp_path, bits, count):
    luck = random.Random(count + bits)
    seeds = [compile_formula(text).code for text in formula_cases.FORMULAS.values()]
    codes = [damaged(luck, luck.choice(seeds)) for _ in range(count)]
    codes += [b"", b"\1", bytes(768), b"\2" + seeds[0][1:], luck.randbytes(768)]
    at = moment(WEEK_MS, 5, [("a", -7.5, 0, True), ("b", 1e9, 0, False)])
    cases = [
        case(
            code, [at], pixels=luck.choice((1, 2, 3, 5) * 5 + (150,)), width=luck.choice((0, 1, 3))
        )
        | {"palette": [65535] * 51, "gains": GAINS, "may_allocate": True}
        for code in codes
    ]
    answers = draw(tmp_path, cases, bits, firmware.checked(bits))
    run = [code for code, answer in zip(codes, answers, strict=True) if "frames" in answer]
    assert count / 5 < len(run) < count * 4 / 5
    assert max(map(cost_of, run)) <= MOST_COST
    assert answers[-5:] == [{"refused": "invalid"}] * 5


def test_the_bridge_and_the_compiler_have_the_same_cost_limit(tmp_path):
    codes = []
    for operation in set(Operation) - {Operation.PALETTE, Operation.RGB, Operation.HSV}:
        for last in (Operation.PALETTE, Operation.RGB, Operation.HSV):
            most = (MOST_COST - COSTS[last]) // COSTS[operation]
            for steps in (most, most + 1):
                body = bytes((operation, 4, 2, 3, 2)) * steps + bytes((last, 4, 4, 4, 4))
                codes.append(bytes((1, 0, 0, 4, 1)) + body)
    answers = draw(tmp_path, [case(code) for code in codes])
    assert ["frames" in answer for answer in answers] == [True, False] * (len(codes) // 2)


def test_a_programs_cost_is_close_to_what_xtensa_counts():
    programs = [compile_formula(text) for text in formula_cases.FORMULAS.values()]
    cases = [
        frames.Case("Own", 200, formula=frames.Formula(p.code.hex(), "Ice", 32)) for p in programs
    ]
    counts = frames.count_on_xtensa(cases).values()
    assert [program.cost for program in programs] == pytest.approx(list(counts), rel=0.15)


def test_stored_programs_of_format_1_still_draw_their_formulas(tmp_path):
    stored = json.loads((ROOT / "tests/fixtures/format_2/formula_programs.json").read_text())
    at = moment(4321, inputs=[("a", 2.5, 0, True), ("b", -1.25, 0, True)])
    cases = [case(bytes.fromhex(code), [at], pixels=11, width=4) for code in stored.values()]
    for text, answer in zip(stored, draw(tmp_path, cases), strict=True):
        given = {"t": 4.321, "a": 2.5, "b": -1.25, "intensity": 1}
        expected = [evaluator(text)(**given, **place) for place in places(11, 4)]
        assert abs(answer["frames"][0] - expected).max() < ERROR
