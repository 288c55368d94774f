"""Runs on MicroPython: answers each request in a file with a line of JSON. Buffers are in hex."""

import json
import sys
from binascii import hexlify, unhexlify


class _Absent:
    """Lets a module import hardware, which no loop touches."""

    machine = "ESP32"

    def __getattr__(self, name: str) -> object:
        return self

    def __call__(self, *arguments: object) -> object:
        return self


for _name in ("esp32", "flashbdev", "machine", "network", "os"):
    sys.modules[_name] = _Absent()


def _module(name: str) -> object:
    return __import__(name.replace(".__init__", ""), None, None, ("",))


def _decode(value: object) -> object:
    return bytearray(unhexlify(value)) if isinstance(value, str) else value


def call(module: str, name: str, arguments: list, replaced: list) -> list:
    """Return what a loop returns, and its buffers afterwards."""
    values = [_decode(value) for value in arguments]
    for global_name, value in replaced:
        values.append(_decode(value))
        setattr(_module(module), global_name, values[-1])
    returned = getattr(_module(module), name)(*values[: len(arguments)])
    return [returned, [hexlify(value).decode() for value in values if isinstance(value, bytearray)]]


def describe(module: str, names: list, loops: list) -> dict:
    """Return those of a module's globals that are numbers, buffers or (in a list) loops."""
    functions = [getattr(_module(home), name) for home, name in loops]
    found = {}
    for name in names:
        value = getattr(_module(module), name, None)
        if isinstance(value, int):
            found[name] = value
        elif value in functions:
            found[name] = loops[functions.index(value)]
        elif type(value).__name__ in ("array", "bytearray", "bytes", "memoryview"):
            found[name] = hexlify(value).decode()
    return found


with open("requests", "rb") as _file:
    # Only the size is a line, since readline() is too slow for the request itself.
    while _size := _file.readline():
        _request = json.loads(_file.read(int(_size)))
        print(json.dumps(globals()[_request[0]](*_request[1:])))
