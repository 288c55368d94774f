"""Xtensa with register windows: the ESP32, S2 and S3.

Registers are numbers. A routine has its arguments from a2 on and returns a2; its caller sees them
from a10 on. A branch skips a number of instructions, all of which take three bytes.
"""

from __future__ import annotations

from .instruction_set import CODE_OFFSET, DATA_ADDRESS, STEP_BYTES, InstructionSet

_ENTRY, _RETW, _SYSCALL, _ILL = 0x004136, 0x000090, 0x005000, 0x000000
_OR, _XOR, _ADD, _ADDX4, _QUOS, _REMS = 0x20, 0x30, 0x80, 0xA0, 0xD2, 0xF2
_BEQZ, _BGEZ = 0x16, 0xD6
# A system call's number goes in a2, and its arguments in a6, a3 and a4.
_LINUX_WRITE, _LINUX_EXIT = 13, 118


def _op(operation: int, to: int, left: int, right: int) -> int:
    return operation << 16 | to << 12 | left << 8 | right << 4


def _mov(to: int, source: int) -> int:
    return _op(_OR, to, source, source)


def _slli(to: int, source: int, bits: int) -> int:
    high, low = divmod(32 - bits, 16)
    return _op(high << 4 | 0x01, to, source, low)


def _halve(to: int, source: int) -> int:
    return _op(0x21, to, 1, source)  # This is `srai` by 1.


def _l32i(to: int, base: int, offset: int) -> int:
    return _op(offset // 4, 0x2, base, to) | 2


def _s32i(source: int, base: int, offset: int) -> int:
    return _op(offset // 4, 0x6, base, source) | 2


def _addi(to: int, source: int, value: int) -> int:
    return _op(value & 0xFF, 0xC, source, to) | 2


def _movi(to: int, value: int) -> int:
    return _op(value & 0xFF, 0xA, value >> 8 & 0xF, to) | 2


def _callx8(target: int) -> int:
    return target << 8 | 0xE0


def _distance(skipped: int) -> int:
    return 3 * (skipped + 1) - 4


def _skip_if(condition: int, register: int, skipped: int) -> int:
    return _distance(skipped) << 12 | register << 8 | condition


def _skip_if_even(register: int, skipped: int) -> int:
    return _op(_distance(skipped), 0x6, register, 0) | 7  # This is `bbci` of bit 0.


def _for_ever(*body: int) -> list[int]:
    return [*body, (_distance(-len(body) - 1) & 0x3FFFF) << 6 | 6]


def _data_address(to: int) -> list[int]:
    return [_movi(to, DATA_ADDRESS >> 16), _slli(to, to, 16)]


def _if_rounded_up(remainder: int, correction: int) -> list[int]:
    """Correct a division by a3 whose remainder is not 0 and has the other sign."""
    signs = _op(_XOR, 5, remainder, 3)
    return [_skip_if(_BEQZ, remainder, 3), signs, _skip_if(_BGEZ, 5, 1), correction]


def _code(*instructions: int) -> bytes:
    return b"".join(instruction.to_bytes(3, "little") for instruction in instructions)


def _routine(*body: int) -> bytes:
    return _code(_ENTRY, *body, _RETW)


XTENSA = InstructionSet(
    architecture="xtensawin",
    # This core multiplies and divides, as the ESP32's do.
    qemu=("qemu-xtensa", "-cpu", "de233_fpu"),
    elf_machine=94,
    main=_code(
        *_data_address(2),
        _l32i(2, 2, 0),
        *_for_ever(
            _l32i(8, 2, 0),
            *(_l32i(10 + index, 2, 4 + 4 * index) for index in range(4)),
            _callx8(8),
            _l32i(3, 2, STEP_BYTES - 4),
            _s32i(10, 3, 0),
            _addi(2, 2, STEP_BYTES),
        ),
    ),
    identity=_routine(),
    write=_routine(_mov(4, 3), _mov(3, 2), _movi(6, 1), _movi(2, _LINUX_WRITE), _SYSCALL),
    exit=_routine(_movi(6, 0), _movi(2, _LINUX_EXIT), _SYSCALL),
    from_object=_routine(_skip_if_even(2, 1), _halve(2, 2)),
    to_object=_routine(
        _op(_ADD, 4, 2, 2),
        _op(_XOR, 5, 4, 2),
        _skip_if(_BGEZ, 5, 1),
        _ILL,
        _addi(2, 4, 1),
    ),
    swap_globals=_routine(_movi(2, 0)),
    load_global=_routine(*_data_address(3), _op(_ADDX4, 2, 2, 3), _l32i(2, 2, 0)),
    call_function=_routine(
        _mov(10, 2),
        _mov(11, 3),
        _movi(12, 0),
        _mov(13, 4),
        _l32i(8, 2, CODE_OFFSET),
        _callx8(8),
        _mov(2, 10),
    ),
    floor_divide=_routine(
        _op(_REMS, 4, 2, 3), _op(_QUOS, 2, 2, 3), *_if_rounded_up(4, _addi(2, 2, -1))
    ),
    modulo=_routine(_op(_REMS, 2, 2, 3), *_if_rounded_up(2, _op(_ADD, 2, 2, 3))),
)
