"""Running calls on a chip's instruction set, and counting their instructions."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from .instruction_set import InstructionSet
from .loops import Call, ChipCodeError, Outcome, Package
from .program import Program


def _tally(log: Iterable[bytes], loops_start: int) -> Iterator[int]:
    """Yield the instructions up to each run of the marker, which lies just below the loops.

    QEMU lists a block's instructions when it translates it, just before its first run, and logs
    the same "Trace" line at every run. That is far quicker than a line for each instruction.
    """
    sizes: dict[bytes, int] = {}
    listed: list[int] = []
    total = 0
    in_marker = False
    for line in log:
        size = sizes.get(line)
        if size is None:
            if line.startswith(b"0x"):
                listed.append(int(line.partition(b":")[0], 16))
            if not line.startswith(b"Trace"):
                continue
            if not listed:
                raise ChipCodeError("This QEMU does not list the instructions that it runs.")
            size = sizes[line] = len(listed) if listed[0] >= loops_start else 0
            listed = []
        if size:
            total += size
        elif not in_marker:
            yield total
            total = 0
        in_marker = not size


def _execute(
    package: Package, cpu: InstructionSet, calls: Sequence[Call], counted: bool
) -> tuple[list[Outcome], list[int]]:
    if not shutil.which(cpu.qemu[0]):
        raise ChipCodeError(f"{cpu.qemu[0]} is missing. It is in your system's qemu-user package.")
    program = Program(package, cpu, calls)
    logging = [
        "-d",
        "in_asm,exec,nochain",
        "-dfilter",
        f"{program.marker}..{program.loops_end - 1}",
    ]
    command = [*cpu.qemu, *(logging if counted else ()), "program"]
    with tempfile.TemporaryDirectory() as folder, Path(folder, "output").open("w+b") as output:
        Path(folder, "program").write_bytes(program.elf())
        Path(folder, "program").chmod(0o700)
        with subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.PIPE) as qemu:
            try:
                counts = list(_tally(qemu.stderr or (), program.loops_start))
                status = qemu.wait()
            finally:
                # A loop may never end, so QEMU must not outlive a caller that gives up.
                qemu.kill()
        output.seek(0)
        outcomes = list(program.outcomes(output.read()))
    if len(outcomes) < len(calls):
        raise ChipCodeError(
            f"{calls[len(outcomes)].loop} crashed on {cpu.architecture}, with status {status}."
            " A loop may use only buffers, other loops and integers that fit 31 bits."
        )
    return outcomes, counts


def run(package: Package, cpu: InstructionSet, calls: Sequence[Call]) -> list[Outcome]:
    """Make the calls in order, in one process."""
    return _execute(package, cpu, calls, counted=False)[0]


def count(package: Package, cpu: InstructionSet, calls: Sequence[Call]) -> list[int]:
    """Return each call's instructions: those of the loops, and none of MicroPython's helpers."""
    return _execute(package, cpu, calls, counted=True)[1]
