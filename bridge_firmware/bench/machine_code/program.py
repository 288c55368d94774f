"""Linking a package's machine code and a list of calls into a Linux program."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Sequence

from ...build import mpy
from . import host
from .instruction_set import DATA_ADDRESS, InstructionSet
from .loops import Call, ChipCodeError, Loop, Outcome, Package, Value

_CODE_ADDRESS = 0x400000
_PAGE_BYTES = 4096
_HELPERS = 50  # MicroPython's mp_fun_table, in py/nativeglue.h, has this many entries.
_UNKNOWN_SLOT = 1  # This slot stays None, so that using a global without a stand-in crashes.


class _Segment:
    """Memory that is filled from its start, in whole words."""

    def __init__(self, address: int) -> None:
        self.address = address
        self.content = bytearray()

    @property
    def end(self) -> int:
        return self.address + len(self.content)

    def add(self, data: bytes) -> int:
        address = self.end
        self.content += data + bytes(-len(data) % 4)
        return address

    def add_words(self, words: Iterable[int]) -> int:
        return self.add(b"".join(struct.pack("<I", word & 0xFFFFFFFF) for word in words))

    def set_word(self, address: int, word: int) -> None:
        struct.pack_into("<I", self.content, address - self.address, word & 0xFFFFFFFF)


class Program:
    """Makes each call, and then writes its result and its buffers to the standard output."""

    def __init__(self, package: Package, cpu: InstructionSet, calls: Sequence[Call]) -> None:
        self._cpu = cpu
        self._calls = calls
        self._code = code = _Segment(_CODE_ADDRESS)
        self._data = data = _Segment(DATA_ADDRESS)
        self._main = code.add(cpu.main)
        self._identity, self._write, leave = map(code.add, (cpu.identity, cpu.write, cpu.exit))

        values = host.imported_globals(package)
        self._slots = {key: slot for slot, key in enumerate(values, _UNKNOWN_SLOT + 1)}
        data.add_words([0] * (_UNKNOWN_SLOT + 1 + len(values)))
        self._ignored = data.add_words([0])
        runtime = self._add_runtime()

        # This runs after each call, so that a trace shows where the call ends.
        self.marker = code.add(cpu.identity)
        self.loops_start = code.end
        self._functions = dict(self._add_loops(package, runtime))
        self.loops_end = code.end
        for key, value in values.items():
            data.set_word(DATA_ADDRESS + 4 * self._slots[key], self._object(value))

        self._call_function = code.add(cpu.call_function)
        steps = [word for call in calls for step in self._steps(call) for word in step]
        data.set_word(DATA_ADDRESS, data.add_words([*steps, *self._step(leave)]))

    def _add_runtime(self) -> int:
        """Add mp_fun_table. Using a helper that has no stand-in crashes."""
        cpu = self._cpu
        routines = {
            3: cpu.from_object,
            4: cpu.to_object,
            5: cpu.swap_globals,
            7: cpu.load_global,
            27: cpu.call_function,
            46: cpu.floor_divide,
            47: cpu.modulo,
        }
        table = dict(enumerate(map(self._object, (None, False, True))))
        table |= {index: self._code.add(routine) for index, routine in routines.items()}
        return self._data.add_words(table.get(index, 0) for index in range(_HELPERS))

    def _add_loops(self, package: Package, runtime: int) -> Iterator[tuple[Loop, int]]:
        """Add each loop's code and its function object."""
        files = package.files(self._cpu.architecture)
        for file in dict.fromkeys(loop.file for loop in package.loops):
            loops = [loop for loop in package.loops if loop.file == file]
            module = mpy.read(files[file])
            context = self._add_context(loops[0].module, module, runtime)
            for loop, code in zip(loops, module.loops, strict=True):
                yield loop, self._data.add_words([0, context, 0, self._code.add(code)])

    def _add_context(self, name: str, module: mpy.Module, runtime: int) -> int:
        """Add an mp_module_context_t, in which a name's number is its global's slot."""
        slots = [self._slots.get((name, each or ""), _UNKNOWN_SLOT) for each in module.names]
        constants = [
            self._object(each) if isinstance(each, bytes) else runtime if each is mpy.RUNTIME else 0
            for each in module.constants
        ]
        names = self._data.add(struct.pack(f"<{len(slots)}H", *slots))
        return self._data.add_words([0, 0, names, self._data.add_words(constants)])

    def _object(self, value: Value | Loop) -> int:
        if value is None:
            return 0
        if isinstance(value, Loop):
            return self._functions[value]
        if isinstance(value, bytes):
            return self._data.add(value)
        if not -(2**30) <= value < 2**30:
            raise ChipCodeError(f"{value} is not a small integer on the chip.")
        return 2 * value + 1

    def _step(self, routine: int, *arguments: int, result: int = 0) -> list[int]:
        return [routine, *arguments, *[0] * (4 - len(arguments)), result or self._ignored]

    def _steps(self, call: Call) -> Iterator[list[int]]:
        loop = call.loop
        result = self._data.add_words([0])
        arguments = [self._object(value) for value in call.arguments]
        for name, value in call.replaced.items():
            slot = self._slots[loop.module, loop.built_names[name]]
            yield self._step(self._identity, self._object(value), result=DATA_ADDRESS + 4 * slot)
        size = self._data.end - result
        given = (len(arguments), self._data.add_words(arguments))
        yield self._step(self._call_function, self._functions[loop], *given, result=result)
        yield self._step(self.marker)
        yield self._step(self._write, result, size)

    def elf(self) -> bytes:
        """Return the executable: a page of headers, the code, and the data."""
        # The file is 32-bit and little-endian, in version 1.
        headers = b"\x7fELF\x01\x01\x01".ljust(16, b"\0")
        headers += struct.pack("<HHII", 2, self._cpu.elf_machine, 1, self._main)
        # There are two segments, and no sections.
        headers += struct.pack("<III6H", 52, 0, 0, 52, 32, 2, 40, 0, 0)
        body = bytearray()
        for segment, access in ((self._code, 0b101), (self._data, 0b110)):
            offset, address, size = _PAGE_BYTES + len(body), segment.address, len(segment.content)
            headers += struct.pack("<8I", 1, offset, address, address, size, size, access, 4096)
            body += segment.content + bytes(-size % _PAGE_BYTES)
        return headers.ljust(_PAGE_BYTES, b"\0") + body

    def outcomes(self, output: bytes) -> Iterator[Outcome]:
        """Read the program's output, as far as it got."""
        at = 0
        for call in self._calls:
            if at == len(output):
                return
            (word,) = struct.unpack_from("<i", output, at)
            at += 4
            buffers = []
            for size in map(len, call.buffers):
                buffers.append(output[at : at + size])
                at += size + -size % 4
            yield Outcome(word >> 1 if word else None, buffers)
