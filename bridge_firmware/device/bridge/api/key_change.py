"""Taking a new key from a client. Numbers are api.proto's."""

from binascii import a2b_base64, b2a_base64

from micropython import const

from ..board import storing
from ..refusal import Refusal
from .connection import KEYED
from .protobuf import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.key import Key
    from ..output.turns import Outputs
    from .clients import Clients
    from .connection import Connection

_SET_KEY_ANSWER = const(125)
_KEY_IS_SET = const(1)


def _replace(key: "Key", value: bytes) -> "Iterator[None]":
    """Store a new key, which may erase flash. Raises a Refusal."""
    header = {"key": b2a_base64(value).decode().strip()}
    yield from storing.save(key.store, header)
    key.value = value
    # It is saved twice, so that the backup copy does not hold a key that nobody has any more.
    yield from storing.try_save(key.store, header)


def set_key(
    outputs: "Outputs", clients: "Clients", client: "Connection", text: bytes
) -> "Iterator[None]":
    key = client.identity.key
    try:
        value = a2b_base64(text)
        # Another client may have set a key since this one connected.
        outdated = client.closing or (key.value and client.stage != KEYED)
        if outdated or (text and (len(value) != 32 or not any(value))):
            raise ValueError
        yield from outputs.hushed(_replace(key, value))
    except (ValueError, Refusal, MemoryError):
        client.send(_SET_KEY_ANSWER, encode(_KEY_IS_SET, False))
    else:
        client.send(_SET_KEY_ANSWER, encode(_KEY_IS_SET, True))
        clients.dismiss(client)
    client.waits_for_job = False
