"""Clients beside Home Assistant: the integration's own, and one that can break the rules."""

import asyncio
import base64
import contextlib
import socket
import struct

from noise.connection import NoiseConnection

from custom_components.brighttek.client import WrongKeyError, pairing
from custom_components.brighttek.client.address import Address

from .rig import KEY

PING, PONG, LIST_ENTITIES, SUBSCRIBE, LIGHT_COMMAND, ACTION = 7, 8, 11, 20, 32, 42
LIST_DONE, LISTED_SELECT = 19, 52


def connected(bridge, key=KEY):
    return pairing.connected(None, Address("127.0.0.1", bridge.port), key, None)


async def takes(bridge, key):
    try:
        async with connected(bridge, key):
            return True
    except WrongKeyError:
        return False


def framed(body):
    return struct.pack(">BH", 1, len(body)) + body


def opening(key):
    """Return a handshake, and the two frames that start it."""
    noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
    noise.set_as_initiator()
    noise.set_psks(base64.b64decode(key))
    noise.set_prologue(b"NoiseAPIInit\0\0")
    noise.start_handshake()
    return noise, framed(b"") + framed(b"\0" + bytes(noise.write_message()))


class RawClient:
    def __init__(self, reader, writer):
        self.reader = reader
        self.write = writer.write

    async def read_frame(self):
        size = int.from_bytes((await self.reader.readexactly(3))[1:])
        return await self.reader.readexactly(size)

    async def shake(self, key):
        self.noise, frames = opening(key)
        self.write(frames)
        await self.read_frame()
        self.noise.read_message((await self.read_frame())[1:])

    def seal(self, kind, payload=b""):
        return framed(self.noise.encrypt(struct.pack(">HH", kind, len(payload)) + payload))

    async def receive(self):
        """Return the type of the next message, after answering any pings."""
        while (kind := int.from_bytes(self.noise.decrypt(await self.read_frame())[:2])) == PING:
            self.write(self.seal(PONG))
        return kind

    async def rest(self):
        """Return what still comes before the bridge hangs up."""
        async with asyncio.timeout(30):
            with contextlib.suppress(ConnectionResetError):
                return await self.reader.read()
        return b""


@contextlib.asynccontextmanager
async def raw_client(bridge, key=KEY):
    """Connect, and shake hands unless there is no key."""
    sock = socket.socket()
    # With a small buffer, the board soon notices a client that does not read.
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    sock.connect(("127.0.0.1", bridge.port))
    reader, writer = await asyncio.open_connection(sock=sock, limit=1024)
    try:
        client = RawClient(reader, writer)
        if key:
            await client.shake(key)
        yield client
    finally:
        writer.transport.abort()
