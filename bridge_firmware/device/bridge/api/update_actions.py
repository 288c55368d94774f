"""The action that writes new firmware into the slot that is not running. main.py switches over."""

import os
from binascii import hexlify
from hashlib import sha256

from micropython import const

from ..checked import data, integer, parse, text
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from ..board.health import Health
    from ..checked import Action
    from .connection import Connection
    from .context import Context

_NEXT_STEP_MS = const(3000)


def _walk(folder: str) -> "Iterator[str]":
    """Yield the paths below a folder in order, each folder after its content and ending in /."""
    for entry in sorted(os.ilistdir(folder)):
        path = folder + "/" + entry[0]
        if entry[1] == 0x4000:
            yield from _walk(path)
            path += "/"
        yield path


def _erase(slot: str) -> "Iterator[None]":
    for name in ("trial.json", "trying.json"):
        if name in os.listdir():
            os.remove(name)
            yield
    for path in _walk(slot) if slot in os.listdir() else ():
        yield
        if path[-1] == "/":
            os.rmdir(path[:-1])
        else:
            os.remove(path)


def _append(slot: str, name: str, content: bytes) -> "Iterator[None]":
    parts = name[:-4].split("/")
    allowed = all(c in "abcdefghijklmnopqrstuvwxyz0123456789_/" for c in name[:-4])
    if not (allowed and name.endswith(".mpy") and all(parts) and len(parts) < 5):
        raise Refusal("invalid", "file name")
    folder = ""
    for part in [slot] + parts[:-1]:
        if part not in os.listdir(folder or "/"):
            os.mkdir(folder + "/" + part)
            yield
        folder += "/" + part
    with open(slot + "/" + name, "ab") as file:
        yield
        file.write(content)
        yield


def _digest(slot: str) -> "Generator[None, None, str]":
    """Read everything back: the SHA-256 over each file's name, a zero and its own SHA-256."""
    whole = sha256()
    for path in _walk(slot):
        if path[-1] == "/":
            continue
        content = sha256()
        with open(path, "rb") as file:
            while block := file.read(512):
                content.update(block)
                yield
        whole.update(path[2:].encode() + b"\0" + content.digest())
    return hexlify(whole.digest()).decode()


def _run_step(health: "Health", request: str) -> "Generator[None, None, bool]":
    """Carry out one step of an update, and return whether it was the last."""
    fields = parse(request)
    if health.on_probation:
        raise Refusal("storage", "the last update could not be made permanent")
    slot = "b" if health.slot == "a" else "a"
    stage = integer(fields, "step", 1, 3)
    try:
        if stage == 1:
            yield from _erase(slot)
        elif stage == 2:
            content = data(fields, "data") if "data" in fields else b""
            yield from _append(slot, text(fields, "name", 64), content)
        else:
            if (yield from _digest(slot)) != fields.get("sha256"):
                raise Refusal("damaged", "the files differ from what was sent")
            with open("trial.new", "w") as file:
                yield
                file.write('{"version": 1, "slot": "%s"}' % slot)
                yield
            yield
            os.rename("trial.new", "trial.json")
    except OSError as error:
        failure = Refusal("storage", str(error))
    else:
        return stage == 3
    yield from _erase(slot)  # This gives the space back to the settings.
    raise failure


def update(context: "Context", client: "Connection", request: str) -> "Action":
    # Endless chains stay dark until the next step, so that they do not blink in between.
    step = _run_step(context.health, request)
    if (yield from context.layout.outputs.hushed(step, _NEXT_STEP_MS)):
        context.restart()
    return None
