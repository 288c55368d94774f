"""32-bit RISC-V: the ESP32-C3.

A branch skips a number of instructions, all of which take four bytes.
"""

from __future__ import annotations

from .instruction_set import CODE_OFFSET, DATA_ADDRESS, STEP_BYTES, InstructionSet

_ZERO, _RA, _T0, _T1, _S0, _A0, _A1, _A2, _A3, _A7 = 0, 1, 5, 6, 8, 10, 11, 12, 13, 17
_ECALL, _ILLEGAL = 0x73, 0x00
_ADD, _XOR, _DIV, _REM = 0x0033, 0x4033, 0x2004033, 0x2006033
_ADDI, _SLLI, _SRAI, _ANDI, _LW, _JALR = 0x0013, 0x1013, 0x40005013, 0x7013, 0x2003, 0x0067
_BEQZ, _BGEZ = 0x0063, 0x5063
_LINUX_WRITE, _LINUX_EXIT = 64, 93  # A system call's number goes in a7.


def _op(operation: int, to: int, left: int, right: int) -> int:
    """Encode an instruction whose `right` is a register or 12 bits, as the operation has it."""
    return (right & 0xFFF) << 20 | left << 15 | to << 7 | operation


def _mv(to: int, source: int) -> int:
    return _op(_ADDI, to, source, 0)


def _li(to: int, value: int) -> int:
    return _op(_ADDI, to, _ZERO, value)


def _sw(source: int, base: int) -> int:
    return _op(0x2023, 0, base, source)


def _skip_if(condition: int, register: int, skipped: int) -> int:
    offset = 4 * (skipped + 1)
    high = (offset >> 12 & 1) << 31 | (offset >> 5 & 0x3F) << 25
    return high | register << 15 | (offset & 0x1E | offset >> 11 & 1) << 7 | condition


def _for_ever(*body: int) -> list[int]:
    return [*body, _skip_if(_BEQZ, _ZERO, -len(body) - 1)]


def _data_address(to: int) -> int:
    return DATA_ADDRESS | to << 7 | 0x37  # This is `lui`.


def _if_rounded_up(remainder: int, correction: int) -> list[int]:
    """Correct a division by a1 whose remainder is not 0 and has the other sign."""
    signs = _op(_XOR, _T1, remainder, _A1)
    return [_skip_if(_BEQZ, remainder, 3), signs, _skip_if(_BGEZ, _T1, 1), correction]


def _code(*instructions: int) -> bytes:
    return b"".join(instruction.to_bytes(4, "little") for instruction in instructions)


def _routine(*body: int) -> bytes:
    return _code(*body, _op(_JALR, _ZERO, _RA, 0))


RISCV = InstructionSet(
    architecture="rv32imc",
    qemu=("qemu-riscv32",),
    elf_machine=243,
    main=_code(
        _data_address(_S0),
        _op(_LW, _S0, _S0, 0),
        *_for_ever(
            _op(_LW, _T0, _S0, 0),
            *(_op(_LW, _A0 + index, _S0, 4 + 4 * index) for index in range(4)),
            _op(_JALR, _RA, _T0, 0),
            _op(_LW, _T0, _S0, STEP_BYTES - 4),
            _sw(_A0, _T0),
            _op(_ADDI, _S0, _S0, STEP_BYTES),
        ),
    ),
    identity=_routine(),
    write=_routine(_mv(_A2, _A1), _mv(_A1, _A0), _li(_A0, 1), _li(_A7, _LINUX_WRITE), _ECALL),
    exit=_routine(_li(_A0, 0), _li(_A7, _LINUX_EXIT), _ECALL),
    from_object=_routine(_op(_ANDI, _T0, _A0, 1), _skip_if(_BEQZ, _T0, 1), _op(_SRAI, _A0, _A0, 1)),
    to_object=_routine(
        _op(_ADD, _T0, _A0, _A0),
        _op(_XOR, _T1, _T0, _A0),
        _skip_if(_BGEZ, _T1, 1),
        _ILLEGAL,
        _op(_ADDI, _A0, _T0, 1),
    ),
    swap_globals=_routine(_li(_A0, 0)),
    load_global=_routine(
        _data_address(_T0), _op(_SLLI, _A0, _A0, 2), _op(_ADD, _A0, _A0, _T0), _op(_LW, _A0, _A0, 0)
    ),
    call_function=_code(
        _mv(_A3, _A2), _li(_A2, 0), _op(_LW, _T0, _A0, CODE_OFFSET), _op(_JALR, _ZERO, _T0, 0)
    ),
    floor_divide=_routine(
        _op(_REM, _T0, _A0, _A1),
        _op(_DIV, _A0, _A0, _A1),
        *_if_rounded_up(_T0, _op(_ADDI, _A0, _A0, -1)),
    ),
    modulo=_routine(_op(_REM, _A0, _A0, _A1), *_if_rounded_up(_A0, _op(_ADD, _A0, _A0, _A1))),
)
