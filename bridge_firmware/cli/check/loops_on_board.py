"""The pixel loops' answers and speed. pieces.py runs these on the board."""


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
    from bridge.effects.loops import loop_of

    answers = {}
    for effect in ALL:
        crc, loop = 0, loop_of(effect)
        for time, amount in ((0, 0), (12_345, 128), (654_321, 37), (0xFFFFFFF, 255)):
            frame = bytearray(6 * 50)
            loop(frame, 3, 3 * 49, time, amount)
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
            frame[at] &= 127  # An effect's values have 15 bits.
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
    """Return the loop that makes I2S samples, with a new table, since the build renames its own."""
    from array import array

    from bridge.output.i2s import _expand

    nibbles = array("H", [0x8888 + 6 * int(bin(n)[2:], 16) for n in range(16)])
    return lambda out, wire, at, size, period, words: _expand(
        out, 0, wire, at, size, period, words, nibbles
    )


def dearest_frame(pixels: int, frames: int) -> "tuple[int, str, int]":
    """Return the µs that the slowest effect takes for some frames, its name, and the clock in Hz.

    Each is shaded, cross-faded, limited and dithered.
    """
    from time import ticks_diff, ticks_us

    import machine

    from bridge.effects import ALL
    from bridge.effects.loops import loop_of
    from bridge.render import paint

    frame, blend = bytearray(6 * pixels), _blender(_noise(3 * pixels, 1))
    palette, light = _noise(6 * 17, 2), _light()
    limiter = _limiter(frame, bytearray(3 * pixels))
    times = []
    for effect in ALL:
        loop = loop_of(effect)
        started = ticks_us()
        for i in range(frames):
            loop(frame, 0, 3 * pixels, 180_000 + 1237 * i, 128)
            paint.shade(frame, palette, 0, 3 * pixels, light)
            blend(frame)
            limiter.encode(200 * pixels)
        times.append((ticks_diff(ticks_us(), started), effect.name))
    time_us, name = max(times)
    return time_us, name, machine.freq()
