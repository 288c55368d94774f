"""Runs on the board, at the prompt of a firmware that was interrupted.

This is the only part of the check that knows the firmware's insides. The board compiles one
function at a time, with the helpers that it names, and forgets them afterwards; so each imports
what it needs. None is viper, whose code would never be freed. Arguments and results are literals.
"""


def state() -> "tuple[str, bool, bool]":
    """Return the slot that the firmware ran from, whether it had loaded, and if Wi-Fi is up."""
    import sys

    import network

    loaded = "bridge.app" in sys.modules
    try:
        online = loaded and network.WLAN(network.WLAN.IF_STA).status() == network.STAT_GOT_IP
    except (OSError, RuntimeError):  # the radio has no memory to start with
        online = False
    return sys.path[0], loaded, online


def firmware() -> "tuple[str, list[int]]":
    """Return its version, and the pins that it would drive."""
    from bridge import VERSION
    from bridge.board import chip

    return VERSION, list(chip.PINS)


def forgive_boot(slot: str) -> None:
    """Keep the coming restart from counting towards safe mode, unless the bridge is in it."""
    from bridge.board.health import DARK_AFTER, Health
    from bridge.board.replay import open_journal

    health = Health(slot, False, open_journal(set()))
    if 0 < health.failed_boots <= DARK_AFTER:
        list(health.forgive())


def idf_heap(capabilities: int) -> "list[tuple[int, int, int, int]]":
    """Return each region's size, free bytes, largest free block and fewest free bytes ever."""
    import esp32

    return esp32.idf_heap_info(capabilities)


def python_heap(source: int, internal: int) -> "tuple[int, int, int, int]":
    """Return the bytes used and free, the largest block of `source`, and those free `internal`."""
    import gc

    import esp32

    gc.collect()
    used, free = gc.mem_alloc(), gc.mem_free()
    largest = max([region[2] for region in esp32.idf_heap_info(source)])
    return used, free, largest, sum([region[1] for region in esp32.idf_heap_info(internal)])


def collect_seldom() -> None:
    """Collect as a running firmware does. One that is still starting collects every 2 kB."""
    import gc

    gc.collect()
    gc.threshold(gc.mem_free() // 4)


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


def _noise(size: int, seed: int) -> bytearray:
    """Return arbitrary bytes, of which the first twelve are a black and a white pixel."""
    from hashlib import sha256

    data = bytearray(size)
    for at in range(0, size, 32):
        data[at : at + 32] = sha256(bytes((seed, at >> 5))).digest()[: size - at]
    data[:12] = bytes(6) + b"\xff" * 6
    return data


def _light() -> object:
    """Return a brightness and a colour, as the painting loops take them."""
    from array import array

    return array("i", (30000, 65535, 20000, 1))


def _limiter(frame: bytearray, wire: bytearray) -> object:
    from bridge.render.limit import Limiter

    pixels = len(frame) // 6
    profile = {"pixels": pixels, "bits": len(wire) * 8 // (3 * pixels), "order": "GRB"}
    profile.update(channel_ua=[15000, 14400, 9000], idle_ua=0, budget_ma=100_000)
    profile.update(dither=True, reversed=True)
    return Limiter(profile, frame, wire)


def effect_answers() -> "dict[str, int]":
    """Return a checksum of what each effect draws."""
    from binascii import crc32

    from bridge.effects import ALL

    answers = {}
    for effect in ALL:
        crc = 0
        for time, amount in ((0, 0), (12_345, 128), (654_321, 37), (0xFFFFFFF, 255)):
            frame = bytearray(6 * 50)
            effect.loop(frame, 3, 3 * 49, time, amount)
            crc = crc32(frame, crc)
        answers[effect.name] = crc
    return answers


def _blender(before: bytearray) -> object:
    """Return a function that mixes a snapshot into a frame, 377 ms into a cross-fade of 1 s."""
    from array import array

    from bridge.render.crossfade import blend

    fade, layer = array("i", (0, 1000, 32768, 0, len(before))), array("i", [30_000] * 40)
    return lambda frame: blend(frame, before, fade, layer, 377)


def paint_answers() -> "dict[str, int]":
    """Return a checksum of what each painting loop makes of arbitrary light."""
    from binascii import crc32

    from bridge.render import paint
    from bridge.render.dimming import dim

    answers = {}
    for name in ("solid", "copy", "tint", "shade"):
        frame = _noise(6 * 48, 1)
        for at in range(3, len(frame), 6):
            frame[at] &= 127  # an effect's values have 15 bits
        getattr(paint, name)(frame, _noise(6 * 48, 2), 0, 3 * 48, _light())
        answers[name] = crc32(frame)
    paint.fill(frame, 3, 3 * 48, 6, 65535, 256, 1)
    answers["fill"] = crc32(frame)
    before = bytearray(3 * 48)
    paint.snapshot(_noise(6 * 48, 3), 0, before, 3 * 48)
    answers["snapshot"] = crc32(before)
    _blender(_noise(3 * 48, 4))(frame)
    answers["blend"] = crc32(frame)
    dim(frame, 54_321, 0, 3 * 48)
    answers["dim"] = crc32(frame)
    return answers


def wire_answers(streams: bool) -> "dict[str, int]":
    """Return checksums of a frame on its way to the wire, limited and not."""
    from binascii import crc32

    crc = 0
    for wire in (bytearray(3 * 48), bytearray(6 * 48)):
        for allowed_ua in (0, 150_000, 100_000_000):
            _limiter(_noise(6 * 48, 5), wire).encode(allowed_ua)
            crc = crc32(wire, crc)
    answers = {"encode": crc}
    if streams:
        samples = bytearray(4 * 100)
        _expander()(samples, _noise(40, 6), 7, 40, 45, 100)
        answers["expand"] = crc32(samples)
    return answers


def _expander() -> object:
    """Return the loop that makes I2S samples. The build hides its table's name, so here is one."""
    from array import array

    from bridge.output.i2s import _expand

    nibbles = array("H", [0x8888 + 6 * int(bin(n)[2:], 16) for n in range(16)])
    return lambda out, wire, at, size, period, words: _expand(
        out, 0, wire, at, size, period, words, nibbles
    )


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
                ticks_us()  # as the firmware's loop does between steps
        except StopIteration as done:
            products.append(done.value)
    return products[0], products[1], ticks_diff(ticks_us(), started)


def dearest_frame(pixels: int, frames: int) -> "tuple[int, str, int]":
    """Return the µs that the slowest effect takes for some frames, its name, and the clock in Hz.

    Each is shaded, cross-faded, limited and dithered.
    """
    from time import ticks_diff, ticks_us

    import machine

    from bridge.effects import ALL
    from bridge.render import paint

    frame, blend = bytearray(6 * pixels), _blender(_noise(3 * pixels, 1))
    palette, light = _noise(6 * 17, 2), _light()
    limiter = _limiter(frame, bytearray(3 * pixels))
    times = []
    for effect in ALL:
        started = ticks_us()
        for i in range(frames):
            effect.loop(frame, 0, 3 * pixels, 180_000 + 1237 * i, 128)
            paint.shade(frame, palette, 0, 3 * pixels, light)
            blend(frame)
            limiter.encode(200 * pixels)
        times.append((ticks_diff(ticks_us(), started), effect.name))
    time_us, name = max(times)
    return time_us, name, machine.freq()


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


def _open_stream(pins: "list[int]", rate: int, ring_bytes: int, unit: int = 0) -> object:
    """Return I2S on a data pin and two clock pins, with its ring full of silence."""
    from machine import I2S, Pin

    data, bit_clock, word_clock = (Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0) for pin in pins)
    i2s = I2S(
        unit,
        sck=bit_clock,
        ws=word_clock,
        sd=data,
        mode=I2S.TX,
        bits=32,
        format=I2S.STEREO,
        rate=rate,
        ibuf=ring_bytes,
    )
    _silence(i2s, 2 * ring_bytes)
    return i2s


def _silence(i2s: object, size: int) -> None:
    zeros = bytes(1024)
    for _ in range(size // 1024):
        i2s.write(zeros)


def _close_stream(i2s: object, pins: "list[int]") -> None:
    from machine import Pin

    i2s.deinit()
    for pin in pins:
        Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0)


def free_rings(pins: "list[int]", units: int) -> None:
    """Stop the firmware's streams, which are out of reach, by taking their units over."""
    for unit in range(units):
        _close_stream(_open_stream(pins, 50_000, 4096, unit), pins)


def stream_time(pins: "list[int]", rate: int, size: int) -> int:
    """Return the µs in which I2S takes `size` bytes of silence into a ring that is full."""
    from time import ticks_diff, ticks_us

    i2s = _open_stream(pins, rate, 8192)
    try:
        started = ticks_us()
        _silence(i2s, size)
        return ticks_diff(ticks_us(), started)
    finally:
        _close_stream(i2s, pins)


def _paint(wire: bytearray, spans: "list[tuple[int, int]]", pixel: bytes) -> None:
    size = len(pixel)
    for first, end in spans:
        for at in range(first * size, end * size, size):
            wire[at : at + size] = pixel


def show_pulses(
    signal: "tuple[int, tuple[int, ...], int]",
    size: int,
    spans: "list[tuple[int, int]]",
    colours: bytes,
    step_ms: int,
) -> None:
    """Give the spans of an 8-bit chain each colour in turn, in frame after frame; then go dark."""
    from time import sleep_ms, ticks_diff, ticks_ms

    from machine import Pin, bitstream

    number, pulses_ns, reset_us = signal
    pin = Pin(number, Pin.OUT, Pin.PULL_DOWN, value=0)
    wire = bytearray(size)
    pause_ms = 10 + reset_us // 1000
    try:
        for at in range(0, len(colours), 3):
            _paint(wire, spans, colours[at : at + 3])
            started = ticks_ms()
            while ticks_diff(ticks_ms(), started) < step_ms:
                sleep_ms(pause_ms)
                bitstream(pin, 0, pulses_ns, wire)
    finally:
        _paint(wire, spans, bytes(3))
        sleep_ms(pause_ms)
        bitstream(pin, 0, pulses_ns, wire)
        sleep_ms(pause_ms)


def show_stream(
    signal: "tuple[list[int], int, int, int]",
    size: int,
    spans: "list[tuple[int, int]]",
    colours: bytes,
    step_ms: int,
) -> None:
    """Do the same for the 2020, which goes dark by itself when its stream ends."""
    import gc
    from time import ticks_diff, ticks_ms

    pins, rate, ring_bytes, gap = signal
    expand, wire, chunk = _expander(), bytearray(size), bytearray(1024)
    _paint(wire, spans, colours[:6])  # only a few pixels change once the ring plays
    gc.collect()
    i2s = _open_stream(pins, rate, ring_bytes)
    try:
        for at in range(0, len(colours), 6):
            if at:
                _paint(wire, spans, colours[at : at + 6])
            started = ticks_ms()
            while ticks_diff(ticks_ms(), started) < step_ms:
                for place in range(0, size + gap, 256):
                    words = min(256, size + gap - place)
                    expand(chunk, wire, place, size, size + gap, words)
                    i2s.write(chunk, 0, 4 * words)
    finally:
        _silence(i2s, ring_bytes + 2048)  # so that the last frame plays whole
        _close_stream(i2s, pins)
