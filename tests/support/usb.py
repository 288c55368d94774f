"""A board on a serial port: real MicroPython's prompt after Ctrl-C, the simulator after a reset."""

import asyncio
import contextlib
import os
import subprocess
import tty

from bridge_firmware.simulator import interpreter
from bridge_firmware.simulator.bridge import Options, VirtualBridge

from .firmware import ON_BOARD


def _terminal():
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)
    return near, far


class UsbBoard:
    machine = "Generic ESP32S3 module with ESP32S3"
    version = "1.28.0"  # None for a chip without MicroPython
    cable_bytes = float("inf")  # how much gets through before the cable is pulled

    def __init__(self, folder, **options):
        self.bridge = VirtualBridge(
            Options(folder, install=False, real_time_stalls=False, **options)
        )
        self.flash = self.bridge.flash
        self.flash.mkdir(parents=True)
        self.port = str(folder / "ttyUSB0")
        self._prompt = self._cable = None

    async def __aenter__(self):
        self.plug_in()
        self._task = asyncio.create_task(self._run())
        return self

    async def __aexit__(self, *error):
        self._task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await self._task
        await self._stop()
        self._unplug()

    def plug_in(self):
        self._cable = _terminal()
        self.cable_bytes = float("inf")
        os.symlink(os.ttyname(self._cable[1]), self.port)

    def _unplug(self):
        if self._cable:
            os.unlink(self.port)
            for end in self._cable:
                os.close(end)
            self._cable = None

    async def _stop(self):
        await self.bridge.power_off()
        if self._prompt:
            process, terminal = self._prompt
            process.kill()
            process.wait()
            os.close(terminal)
            self._prompt = None

    async def _open_prompt(self):
        await self._stop()
        near, far = _terminal()
        process = subprocess.Popen(  # noqa: ASYNC220
            [*interpreter.find().command, "-i", ON_BOARD / "prompt.py"],
            cwd=self.flash,
            env=os.environ | {"MACHINE": self.machine, "VERSION": self.version},
            stdin=far,
            stdout=far,
            stderr=far,
        )
        os.close(far)
        self._prompt = process, near
        said = b""
        while b">>> " not in said:
            said += self._read(near)
            await asyncio.sleep(0.01)

    async def reset(self):
        await self._stop()
        self.bridge.console.clear()
        if (self.flash / "main.py").exists():
            await self.bridge.__aenter__()

    @staticmethod
    def _read(end):
        try:
            return os.read(end, 4096)
        except OSError:
            return b""

    async def _run(self):
        while True:
            typed = self._read(self._cable[0]) if self._cable else b""
            self.cable_bytes -= len(typed)
            if self.cable_bytes < 0 and self._cable:
                await self._stop()
                self._unplug()
                continue
            if b"\3" in typed and self.version and not self._prompt:
                await self._open_prompt()
            said = b""
            if self._prompt:
                os.write(self._prompt[1], typed)
                said = self._read(self._prompt[1])
            while self.bridge.console and not self._prompt:
                said += self.bridge.console.popleft().encode() + b"\r\n"
            if b"\0reset\0" in said:
                await self.reset()
            elif said and self._cable:
                os.write(self._cable[0], said)
            if not (typed or said):
                await asyncio.sleep(0.001)
