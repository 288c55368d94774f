"""Whether the cipher, the key exchange and the pixel loops give their known answers on the chip."""

from __future__ import annotations

from collections.abc import Iterator

from ..usb.board import Board
from . import assumptions, pieces, reference
from .report import Finding, at_most, holds

# This test vector is from RFC 8439, section 2.8.2.
_KEY = bytes(range(0x80, 0xA0))
_NONCE = bytes.fromhex("070000004041424344454647")
_ASSOCIATED = bytes.fromhex("50515253c0c1c2c3c4c5c6c7")
_TEXT = (
    b"Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the future,"
    b" sunscreen would be it."
)
_TAG = bytes.fromhex("1ae10b594f09e26a7e902ecbd0600691")

# This test vector is from RFC 7748, section 6.1.
_SCALAR = bytes.fromhex("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a")
_OURS = bytes.fromhex("8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a")
_THEIRS = bytes.fromhex("de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f")
_SHARED = bytes.fromhex("4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742")


def _known(subject: str, right: bool, source: str) -> Finding:
    return holds(subject, right, "right" if right else "wrong", f"as in {source}")


def cipher(board: Board) -> Iterator[Finding]:
    answer = pieces.call(board, "cipher", _KEY, _NONCE, _ASSOCIATED, _TEXT)
    yield _known("Cipher", answer == (_TAG, _TEXT), "RFC 8439")


def handshake(board: Board) -> Iterator[Finding]:
    ours, shared, time_us = pieces.call(board, "key_exchange", _SCALAR, _THEIRS)
    yield _known("Key exchange", (ours, shared) == (_OURS, _SHARED), "RFC 7748")
    yield at_most("Handshake", time_us / 1e6, assumptions.HANDSHAKE_S, "s")


def loops(board: Board, streams: bool) -> Iterator[Finding]:
    """Compare every pixel loop with its right answer. `streams` includes the 2020's loop."""
    right: dict[str, int] = {}
    given: dict[str, int] = {}
    for function, arguments in (
        ("effect_answers", ()),
        ("paint_answers", ()),
        ("wire_answers", (streams,)),
    ):
        right |= reference.answers(function, *arguments)
        given |= pieces.call(board, function, *arguments)
    wrong = [name for name in right if given.get(name) != right[name]]
    found = f"wrong: {', '.join(wrong)}" if wrong else f"all {len(right)} right"
    yield holds("Pixel loops", not wrong, found, "as their source computes")
