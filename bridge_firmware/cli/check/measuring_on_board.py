"""The stack, the cryptography and the flash. pieces.py runs these on the board."""

from .loops_on_board import _noise


def _make_folder(folder: str) -> None:
    import os

    if folder not in os.listdir():
        os.mkdir(folder)


def stack(folder: str, depth: int) -> None:
    """Print MicroPython's account of its stack from the bottom of `depth` nested imports."""
    import sys

    _make_folder(folder)
    with open(folder + "/nested.py", "w") as file:
        file.write(
            "import sys, micropython\n"
            "sys.modules['nested' + str(len(sys.modules))] = sys.modules.pop('nested')\n"
            "if sum([name[:6] == 'nested' for name in sys.modules]) < " + str(depth) + ":\n"
            " import nested\n"
            "else:\n"
            " micropython.mem_info()\n"
        )
    sys.path.append(folder)
    try:
        __import__("nested")
    finally:
        sys.path.pop()
        for name in list(sys.modules):
            if name.startswith("nested"):
                del sys.modules[name]


def cipher(key: bytes, nonce: bytes, associated: bytes, text: bytes) -> "tuple[bytes, bytes]":
    """Return a message's tag, and what comes out of it again."""
    from bridge.crypto import aead

    message = memoryview(bytearray(text + bytes(16)))
    aead.seal(key, nonce, associated, message)
    return bytes(message[-16:]), bytes(aead.unseal(key, nonce, associated, message))


def key_exchange(scalar: bytes, theirs: bytes) -> "tuple[bytes, bytes, int]":
    """Return a handshake's two products, which are nearly all of its work, and their time in µs."""
    from time import ticks_diff, ticks_us

    from bridge.crypto import x25519

    products = []
    started = ticks_us()
    for point in (x25519.BASE_POINT, theirs):
        steps = x25519.multiply(scalar, point)
        try:
            while True:
                next(steps)
                ticks_us()  # The firmware's loop also reads the clock between steps.
        except StopIteration as done:
            products.append(done.value)
    return products[0], products[1], ticks_diff(ticks_us(), started)


def save(folder: str, size: int) -> "tuple[int, int, bool]":
    """Return the µs of a median program and of an erase, and whether both did their work."""
    import gc
    from time import ticks_diff, ticks_us

    from bridge.board import blocks

    sectors = blocks.find(folder)
    blocks.add(sectors, b"check")
    data, found = _noise(size, 1), bytearray(size)
    programs_us, good = [], True
    for offset in range(1024, 1024 + 8 * size, size):
        started = ticks_us()
        sectors.program(0, offset, data)
        programs_us.append(ticks_diff(ticks_us(), started))
        sectors.read(0, offset, found)
        good = good and found == data
    gc.collect()
    started = ticks_us()
    sectors.erase(0)
    erase_us = ticks_diff(ticks_us(), started)
    sectors.read(0, 1024, found)
    # The longest may have had a collection or Wi-Fi's work in it.
    return sorted(programs_us)[4], erase_us, good and found == b"\xff" * size
