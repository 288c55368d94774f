"""The machine code that the chips get, under QEMU, against the PC's MicroPython."""

import struct
import subprocess

import numpy as np
import pytest

from bridge_firmware import build
from bridge_firmware.bench import frames, single_loops
from bridge_firmware.bench.cases import all_cases
from bridge_firmware.bench.machine_code import host, qemu
from bridge_firmware.bench.machine_code.loops import Call, ChipCodeError, Package, firmware
from bridge_firmware.bench.machine_code.riscv import RISCV
from bridge_firmware.bench.machine_code.xtensa import XTENSA
from bridge_firmware.build.shrink import shrink

CPUS = (XTENSA, RISCV)
SIZES = [1, 2, 3, 17, 60, 171] * 10 + [2048] * 10
on_each_cpu = pytest.mark.parametrize("cpu", CPUS, ids=lambda cpu: cpu.architecture)

SAMPLE = """
import micropython

_TABLE = b"abcd"

@micropython.viper
def scale(words: ptr16, gain: int) -> object:
    words[0] = words[0] * gain >> 17

@micropython.viper
def scaled(word: int, gain: int) -> int:
    return word * gain >> 17

class Between:
    @micropython.viper
    def method(self) -> int:
        return 1

@micropython.viper
def divide(dividend: int, divisor: int) -> int:
    return (dividend // divisor << 8) + dividend % divisor

@micropython.viper
def letters(at: int) -> int:
    return int(divide(ptr8(_TABLE)[at], 7)) + ptr8(b"wxyz")[at]

@micropython.viper
def spin(turns: int) -> object:
    while turns:
        turns -= 1

@micropython.viper
def double(number: int) -> int:
    return number << 1

@micropython.viper
def measure(buffer: object) -> object:
    return len(buffer)
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """Return a package of small loops, built as the firmware is."""
    folder = tmp_path_factory.mktemp("sample") / "sample"
    folder.mkdir()
    (folder / "loops.py").write_text(SAMPLE)
    return Package(
        {"sample/loops": {"sample.loops": SAMPLE}},
        lambda architecture: build.compile_package(folder, architecture, shrink),
    )


def differences(package, calls, cpus=CPUS):
    """Return the calls whose result or buffers on a chip are not the PC's."""
    expected = host.run(package, calls)
    return [
        (cpu.architecture, call.loop.name, [n for n in call.arguments if isinstance(n, int)])
        for cpu in cpus
        for call, ours, theirs in zip(calls, expected, qemu.run(package, cpu, calls), strict=True)
        if ours != theirs
    ]


def test_every_viper_function_has_cases():
    covered = {case.loop for case in all_cases.ALL}
    assert [str(loop) for loop in firmware().loops if loop not in covered] == []


@pytest.mark.slow
def test_every_loop_gives_the_pcs_bytes_on_both_chips():
    calls = [call for case in all_cases.ALL for call in case.calls(SIZES)]
    assert differences(firmware(), calls) == []


def test_a_narrow_scanner_leaves_the_far_end_of_a_long_chain_dark():
    call = Call(firmware().find("scanner"), (bytes(6 * 2048), 0, 3 * 2048, 0, 0))
    for cpu in CPUS:
        ((_, [frame]),) = qemu.run(firmware(), cpu, [call])
        values = np.frombuffer(frame, "<u2")[1::3]
        assert values[0] > 30000
        assert not values[100:].any()


def test_the_cases_do_work_and_reach_both_sides_of_the_limit():
    for case in all_cases.ALL:
        calls = case.calls([60] * 20)
        outcomes = qemu.run(firmware(), XTENSA, calls)
        pairs = zip(calls, outcomes, strict=True)
        assert sum(bool(o.returned) or o.buffers != call.buffers for call, o in pairs) >= 8, case
        if case.loop.name == "encode":
            at = 4 * case.loop.constants["_LIMITED"]
            limited = sum(outcome.buffers[-1][at] for outcome in outcomes)
            assert limited > 15 if "limited" in case.variant else limited < 5, case


@on_each_cpu
def test_a_product_that_overflows_only_32_bits_is_noticed(sample, cpu):
    scale, scaled = sample.find("scale"), sample.find("scaled")
    calls = [Call(scale, (b"\xff\xff", gain)) for gain in (32768, 32769)]
    calls += [Call(scaled, (65535, gain)) for gain in (32768, 32769)]
    assert [found[1:] for found in differences(sample, calls, [cpu])] == [
        ("scale", [32769]),
        ("scaled", [65535, 32769]),
    ]


def test_division_globals_and_calls_between_loops_work_as_in_micropython(sample):
    divide, letters = sample.find("divide"), sample.find("letters")
    calls = [Call(divide, (a, b)) for a in (-7, -6, 0, 6, 7) for b in (-3, 3)]
    calls += [Call(letters, (3,)), Call(letters, (1,), {"_TABLE": b"\0\xff"})]
    assert differences(sample, calls) == []
    assert qemu.run(sample, XTENSA, calls)[-1].returned == (36 << 8) + 3 + ord("x")


@on_each_cpu
@pytest.mark.parametrize(("name", "argument"), [("double", 2**29), ("measure", b"abc")])
def test_a_loop_that_needs_the_interpreter_is_named(sample, cpu, name, argument):
    calls = [Call(sample.find("spin"), (1,)), Call(sample.find(name), (argument,))]
    with pytest.raises(ChipCodeError, match=f"loops.{name} crashed on {cpu.architecture}"):
        qemu.run(sample, cpu, calls)


def test_a_missing_qemu_is_an_error(sample):
    with pytest.raises(ChipCodeError, match="qemu-user"):
        qemu.run(sample, XTENSA._replace(qemu=("qemu-absent",)), [])


@on_each_cpu
def test_each_call_is_counted_exactly(sample, cpu):
    """With one instruction in each of QEMU's blocks, no block's size can be mistaken."""
    calls = [Call(sample.find("spin"), (turns,)) for turns in (0, 1, 1000, 0)]
    none, one, many, again = counts = qemu.count(sample, cpu, calls)
    assert 0 < none == again < one
    assert many - none == 1000 * (one - none)
    usage = subprocess.run([cpu.qemu[0], "-h"], capture_output=True, text=True).stdout
    step = "-one-insn-per-tb" if "one-insn-per-tb" in usage else "-singlestep"
    assert qemu.count(sample, cpu._replace(qemu=(*cpu.qemu, step)), calls) == counts


@on_each_cpu
def test_a_snapshot_keeps_the_nearest_root_of_every_word(cpu):
    words = np.arange(65538).clip(0, 65535)
    frame = struct.pack(f"<{len(words)}H", *words)
    call = Call(firmware().find("snapshot"), (frame, 0, bytes(len(words)), len(words)))
    ((_, [after, roots]),) = qemu.run(firmware(), cpu, [call])
    assert after == frame
    assert list(roots) == np.sqrt(words).round().clip(0, 255).tolist()


def test_a_snapshot_takes_under_200_instructions_a_pixel():
    assert single_loops.snapshot() < 200


def test_shading_and_encoding_take_under_320_instructions_a_pixel():
    (loops,) = frames.count_loops_on_xtensa([frames.Case("Fire", 1024)]).values()
    assert loops["shade"] > 0
    assert loops["shade"] + loops["encode"] < 320


def test_a_frames_count_on_xtensa_is_that_of_its_loops():
    solid, fire, fading = frames.count_on_xtensa(
        [frames.Case("Solid", 200), frames.Case("Fire", 200), frames.Case("Fire", 200, True)]
    ).values()
    alone = {str(case): case for case in all_cases.ALL}
    costs = {
        name: single_loops.dearest(alone[name]) for name in ("fire", "shade", "solid", "blend")
    }
    assert fire - solid == pytest.approx(costs["fire"] + costs["shade"] - costs["solid"], rel=0.05)
    assert fading - fire == pytest.approx(costs["blend"], rel=0.05)
