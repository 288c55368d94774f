"""Runs the firmware's primitives on the cases that it is given, all in hex."""

import json
import sys

from bridge.crypto import aead, x25519


def multiply(scalar, point):
    steps = x25519.multiply(scalar, point)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def seal(key, nonce, associated, text):
    message = bytearray(text + bytes(16))
    aead.seal(key, nonce, associated, memoryview(message))
    return message


def unseal(key, nonce, associated, message):
    try:
        return aead.unseal(key, nonce, associated, memoryview(bytearray(message)))
    except ValueError:
        return b"refused"


results = [globals()[case[0]](*map(bytes.fromhex, case[1:])) for case in json.load(sys.stdin)]
print(json.dumps([bytes(result).hex() for result in results]))
