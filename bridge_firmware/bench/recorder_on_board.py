"""Runs on MicroPython: has on_board.py render its frames, and notes each call of a loop in them."""

import builtins
import json
from binascii import hexlify


class _Recorder:
    """Writes a line to `calls` for each call between two marks, and an empty one after the last."""

    recording = inside = False

    def __init__(self, file: object) -> None:
        self.file = file

    def mark(self, _: int) -> None:
        self.recording = not self.recording
        if not self.recording:
            self.file.write("\n")

    def wrap(self, name: str, loop: object) -> object:
        def recorded(*arguments: object) -> object:
            if self.inside or not self.recording:
                return loop(*arguments)
            plain = [
                each if each is None or isinstance(each, int) else hexlify(each).decode()
                for each in arguments
            ]
            self.file.write(json.dumps([name, plain]) + "\n")
            self.inside = True  # A loop that this one calls counts as part of it.
            returned = loop(*arguments)
            self.inside = False
            return returned

        return recorded


with open("calls", "w") as _file:
    _recorder = _Recorder(_file)
    builtins.record = _recorder.wrap
    __import__("on_board").measure_all(_recorder.mark)
