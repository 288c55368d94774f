"""The firmware's pure modules, in the words of the docs. Only this file knows their names."""

import copy
import json
import subprocess
import sys
from types import SimpleNamespace
from typing import NamedTuple

from bridge_firmware import build
from bridge_firmware.simulator import interpreter
from tests.support.firmware import micropython

# These modules need nothing of MicroPython but `const`.
sys.modules["micropython"] = SimpleNamespace(const=int)
try:
    from bridge_firmware.device.bridge.api import keys, protobuf
    from bridge_firmware.device.bridge.lights import call, light, report, rules
finally:
    del sys.modules["micropython"]

CHAIN = "chain"
encode = protobuf.encode
start_field = protobuf.start_field


def decode(data):
    return protobuf.Message(memoryview(bytes(data)))


class Look(NamedTuple):
    """What some lit pixels show. A colour is RGB, or a white in kelvin."""

    colour: tuple | int
    brightness: int = 255
    effect: str = ""


def _colour(settings):
    return settings.kelvin if settings.is_white else settings.rgb


class Lights:
    """A chain with zones, and with some pixels outside them, for which CHAIN stands."""

    def __init__(self, *zones):
        names = (CHAIN, *zones)
        self._by_name = {name: light.Light(i, name, 10) for i, name in enumerate(names, 1)}
        self._all = list(self._by_name.values())
        self._all[0].own = True

    def copy(self):
        return copy.deepcopy(self)

    def _command(self, on=True, brightness=None, colour=None, effect=None):
        command = light.Command()
        command.on, command.brightness = on, brightness
        if colour:
            setattr(command, "kelvin" if isinstance(colour, int) else "rgb", colour)
        if effect is not None:
            report.read_effect(command, effect, len(self._all) > 1)
        return command

    def _carry_out(self, name, command):
        if name == CHAIN:
            rules.to_chain(self._all, command)
        else:
            rules.to_zone(self._all, self._by_name[name], command)

    def send(self, name, **fields):
        """Send one light a command, which is a bare on unless the fields say more."""
        self._carry_out(name, self._command(**fields))
        return self

    def send_as_one_call(self, order, is_step_down=False, **fields):
        """Send the same command to the chain and its zones, as a call to their area does."""
        whole = call.Call(self._all, [None] * len(self._all), 0)
        for name in order:
            command = whole.commands[self._by_name[name]] = self._command(**fields)
            if whole.is_whole():
                whole.undo()
                whole.redo(is_step_down)
            else:
                self._carry_out(name, command)
        return self

    def is_fading(self, name, what):
        """Say that a light's "brightness" or "colour" is in a fade of over 1 s."""
        self._by_name[name].fading = {"brightness": light.BRIGHTNESS, "colour": light.COLOUR}[what]

    def has_faded_to(self, name, brightness):
        """Say that a light is in a long fade, which has come to this brightness."""
        fading = self._by_name[name]
        fading.progress = copy.copy(fading)
        fading.progress.brightness = brightness

    def follows(self, zone):
        return not self._by_name[zone].own

    def picture(self):
        """Return each light's pixels once all fades have ended, with None for dark ones."""
        base, looks = self._all[0], {}
        for name, each in self._by_name.items():
            own = each if each.own else base
            source = base if own.effect == light.CHAINS else own
            colour = _colour(source) if source.has_colour() else None
            looks[name] = Look(colour, own.brightness, source.effect) if own.on else None
        return looks

    def says(self, name):
        """Return what a light reports, or None if that is off."""
        said = report.report(self._all, self._by_name[name])
        colour = _colour(said) if said.has_colour else None
        return Look(colour, said.brightness, said.effect) if said.on else None


def entity_keys(*chains):
    """Return the key of every entity of a bridge. A chain is its id and then its zones' ids."""
    built = [[light.Light(each, "", 1) for each in ids] for ids in chains]
    return list(keys.every([SimpleNamespace(base=lights[0], lights=lights) for lights in built]))


_LIMIT = """
import json, sys
from array import array
from limit import Limiter

for line in sys.stdin:
    profile, frame, allowed_ua = json.loads(line)
    wire = bytearray(len(frame) * profile["bits"] // 8)
    limiter = Limiter(profile, array("H", frame), wire)
    limiter.encode(allowed_ua)
    print(json.dumps([list(wire), limiter.drawn_ua(), limiter.limited()]))
"""


class Limited(NamedTuple):
    wire: list[int]
    drawn_ua: int
    is_limited: bool


def limit(cases):
    """Put each profile, frame and allowed current through the limit, with the chip's 32 bits."""
    done = subprocess.run(
        [*interpreter.find(micropython(32)).command, "-c", _LIMIT],
        cwd=build.DEVICE / "bridge/render",
        input="".join(json.dumps(case) + "\n" for case in cases),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    results = [Limited(*json.loads(line)) for line in done.stdout.splitlines()]
    assert len(results) == len(cases)
    return results
