"""The primitives, against the RFCs' vectors and the `cryptography` package."""

import random

import pytest
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305

from tests.support.firmware import run_script


@pytest.fixture(params=[64, 32])
def run(request, tmp_path):
    def run(cases):
        in_hex = [[name, *(value.hex() for value in values)] for name, *values in cases]
        return list(map(bytes.fromhex, run_script(tmp_path, "crypto.py", in_hex, request.param)))

    return run


def test_x25519_gives_the_results_of_rfc_7748(run):
    vectors = [
        "a546e36bf0527c9d3b16154b82465edd62144c0ac1fc5a18506a2244ba449ac4"
        " e6db6867583030db3594c1a424b15f7c726624ec26b3353b10a903a6d0ab1c4c"
        " c3da55379de9c6908e94ea4df28d084f32eccf03491c71f754b4075577a28552",
        "4b66e9d4d1b4673c5ad22691957d6af5c11b6421e0ea01d42ca4169e7918ba0d"
        " e5210f12786811d3f4b7959d0538ae2c31dbe7106fc03c3efc4cd549c715a493"
        " 95cbde9476e8907d7aade45cb4b873f88b595a68799fa152e6f8f7647aac7957",
    ]
    rows = [list(map(bytes.fromhex, vector.split())) for vector in vectors]
    assert run([("multiply", *row[:2]) for row in rows]) == [row[2] for row in rows]


def test_x25519_agrees_with_cryptography(run):
    luck = random.Random(1)
    pairs = [(luck.randbytes(32), luck.randbytes(32)) for _ in range(20)] + [(b"\xff" * 32,) * 2]
    assert run([("multiply", *pair) for pair in pairs]) == [
        X25519PrivateKey.from_private_bytes(k).exchange(X25519PublicKey.from_public_bytes(u))
        for k, u in pairs
    ]


def test_sealing_gives_the_result_of_rfc_8439(run):
    nonce = bytes.fromhex("070000004041424344454647")
    associated = bytes.fromhex("50515253c0c1c2c3c4c5c6c7")
    text = (
        b"Ladies and Gentlemen of the class of '99: If I could offer you only one tip for the"
        b" future, sunscreen would be it."
    )
    (sealed,) = run([("seal", bytes(range(0x80, 0xA0)), nonce, associated, text)])
    assert sealed[:16].hex() == "d31a8d34648e60db7b86afbc53ef7ec2"
    assert sealed[-16:].hex() == "1ae10b594f09e26a7e902ecbd0600691"


def test_sealing_agrees_with_cryptography_and_any_change_is_refused(run):
    luck = random.Random(2)
    cases, expected = [], []
    for size in (*range(140), 4200):
        key, nonce, text = luck.randbytes(32), luck.randbytes(12), luck.randbytes(size)
        associated = luck.randbytes(size % 40)
        sealed = ChaCha20Poly1305(key).encrypt(nonce, text, associated)
        altered = bytearray(sealed)
        altered[luck.randrange(len(sealed))] ^= 1 << size % 8
        for name, given, result in (
            ("seal", text, sealed),
            ("unseal", sealed, text),
            ("unseal", altered, b"refused"),
            ("unseal", sealed[: size % 16], b"refused"),
        ):
            cases.append((name, key, nonce, associated, given))
            expected.append(result)
    assert run(cases) == expected
