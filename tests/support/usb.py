"""A virtual board on a serial port, and the list of ports that the system shows."""

import dataclasses
import types

from bridge_firmware import build
from bridge_firmware.device.bridge.board import storing
from bridge_firmware.simulator.bridge import Options, VirtualBridge
from bridge_firmware.simulator.chips import CHIPS
from bridge_firmware.simulator.console import Console
from custom_components.brighttek.leds import profile

from . import firmware
from .rig import KEY, strips_for

SSID, PASSWORD = "Home", "correct horse"
_OTHER_VERSION = """
import sys as real
class Sys:
    class implementation:
        version, _mpy = {version}, real.implementation._mpy
    def __getattr__(self, name):
        return getattr(real, name)
real.modules["sys"] = Sys()
"""


def listed(device, vid=0x303A, pid=0x4001, serial_number=None, location=None):
    """Return a port as pyserial lists it."""
    return types.SimpleNamespace(description="USB", **locals() | {"device": str(device)})


def other_version(*version):
    """Return a boot.py that makes MicroPython pass for another release."""
    return {"boot.py": _OTHER_VERSION.format(version=version).encode()}


def bridge_files(*chains, budget_ma=0, code=None):
    """Return the flash of a bridge with a key, a network, and these chains stored."""
    code = code or build.firmware(firmware.architecture())
    files = {f"a/{name}": data for name, data in code.items()}
    files |= {"main.py": build.loader(), "slot.json": build.slot_file("a")}
    files["data/wifi"] = build.data_file(ssid=SSID, password=PASSWORD)
    files["data/key"] = build.data_file(key=KEY)
    if chains:
        layout = profile.layout(chains, budget_ma, 25)
        header = f'{{"version": 1, "digest": "{layout.digest}", "budget_ma": {budget_ma}}}'
        files["data/layout"] = b"".join(storing.frame(header, layout.lines))
    return files


class UsbBoard:
    """It is plugged in, and says nothing until it is started."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.console = Console(folder / "ttyUSB0")
        options = {"install": False, "real_time_stalls": False, "network": (SSID, PASSWORD)}
        self.bridge = VirtualBridge(Options(folder, console=self.console, **options))
        self.flash = self.bridge.flash

    @property
    def port(self):
        return str(self.console.path)

    async def __aenter__(self):
        self.console.plug_in()
        return self

    async def __aexit__(self, *error):
        await self.bridge.power_off()
        self.console.unplug()

    async def start(self, files=(), chip="esp32s3-psram", soldered=(), **chip_changes):
        """Power it up afresh as some chip, with some more files on its flash."""
        await self.bridge.power_off()
        self.bridge.options.chip = dataclasses.replace(CHIPS[chip], **chip_changes)
        self.bridge.strips.update(strips_for(soldered))
        self.flash.write(dict(files))
        await self.bridge.__aenter__()
        return self

    def contents(self):
        return {path: self.flash.read(path) for path in self.flash.files()}
