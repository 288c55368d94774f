"""Reading and writing a chain's canvas, whose pixels are three 16-bit words each."""

import base64
import zlib

from ...client.link import Link

PIXEL_BYTES = 6
_PIECE_PIXELS = 64  # few enough for a bridge whose heap is nearly full


def cut(words: bytes, first: int, count: int) -> bytes:
    """Return some pixels of a picture. Those past its end are black."""
    return words[PIXEL_BYTES * first :][: PIXEL_BYTES * count].ljust(PIXEL_BYTES * count, b"\0")


async def read(link: Link, chain_id: int, pixels: range) -> bytes:
    """Return what is painted there, which is black if the chain has no canvas."""
    words = b""
    for first in pixels[::_PIECE_PIXELS]:
        count = min(_PIECE_PIXELS, pixels.stop - first)
        answer = await link.act("get_canvas", {"light": chain_id, "first": first, "count": count})
        words += cut(base64.b64decode(answer.get("data", "")), 0, count)
    return words


async def write(link: Link, chain_id: int, first: int, words: bytes, *, hold: bool) -> None:
    """Paint a zone or a gap. With `hold`, the change waits for the effect that is sent next."""
    size = PIXEL_BYTES * _PIECE_PIXELS
    for at in range(0, len(words), size):
        request = {"light": chain_id, "first": first + at // PIXEL_BYTES, "hold": hold and not at}
        data = base64.b64encode(words[at : at + size]).decode()
        await link.act("set_canvas", request | {"data": data})


async def holds(link: Link, chain_id: int, first: int, words: bytes) -> bool:
    """Return whether just this is painted there."""
    request = {"light": chain_id, "first": first, "count": len(words) // PIXEL_BYTES, "crc": True}
    return (await link.act("get_canvas", request)).get("crc") == zlib.crc32(words)
