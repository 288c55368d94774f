"""What the bridge does with each message. The numbers are those of ESPHome's api.proto."""

import json
import sys
from binascii import a2b_base64, hexlify
from time import ticks_ms

from .. import PROTOCOL, VERSION
from ..board import chip
from ..refusal import Refusal, parse
from . import actions, entities
from .connection import KEYED, UNKEYED, Connection
from .protobuf import Message, encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


class Session(Connection):
    subscribed = False
    staged: "list[str] | None" = None  # the chains of a layout that is being sent

    def dismiss(self) -> None:
        if self.stage >= UNKEYED and not self.closing:
            self.send(5)
        self.closing = True

    def send_state(self) -> None:
        state = entities.state(self.bridge, self.stale.pop())
        if state:
            self.send(*state)

    def on_message(self, kind: int, payload: memoryview) -> None:
        bridge = self.bridge
        if kind == 1:
            self.send(2, encode(1, 1, 2, 14, 3, "Brighttek " + VERSION, 4, bridge.wifi.name))
            if self.stage == KEYED and bridge.health.on_trial:
                bridge.jobs.append(bridge.outputs.hushed(bridge.keep_firmware()))
        elif kind == 5:
            self.send(6)
            self.closing = True
        elif kind == 7:
            self.send(8)
        elif kind == 9:
            self.send(10, self._device_info())
        elif kind == 124:
            self._queue(self._set_key(bytes(Message(payload).data(1))))
        elif kind == 11:
            self.task = self._list_entities()
        elif self.stage != KEYED:
            pass
        elif kind == 20:
            self.subscribed = True
            self.stale.update(entities.keys(bridge))
        elif kind == 42:
            self._call(Message(payload))
        elif kind in (32, 51, 54, 62):
            entities.command(bridge, kind, Message(payload), ticks_ms())

    def _device_info(self) -> bytearray:
        name = self.bridge.wifi.name
        mac = hexlify(bytes.fromhex(self.bridge.wifi.mac), ":").upper()
        about = encode(2, name, 3, mac, 6, chip.NAME, 12, "Brighttek", 13, "Brighttek " + name[-6:])
        # Clients read field 4 as the version of ESPHome whose API this is.
        about += encode(4, "2026.10.0", 8, "brighttek.bridge", 9, "%s+p%d" % (VERSION, PROTOCOL))
        return about + encode(19, True, 26, self.stage != KEYED)

    def _list_entities(self) -> "Iterator[None]":
        if self.stage == KEYED:
            for kind, payload in entities.listing(self.bridge):
                self.send(kind, payload)
                yield
            argument = encode(1, "request", 2, 3)
            for key, name in enumerate(actions.NAMES):
                self.send(41, encode(1, name, -2, key + 1, 3, argument, 4, 1))
                yield
        self.send(19)

    def _queue(self, job: "Iterator[None]") -> None:
        """Run a job after those before it. It finishes even if this client goes away."""
        self.waiting = True
        self.bridge.jobs.append(job)

    def _set_key(self, text: bytes) -> "Iterator[None]":
        try:
            key = a2b_base64(text)
            # Another client may have set a key since this one connected.
            outdated = self.closing or (self.bridge.key and self.stage != KEYED)
            if outdated or (text and (len(key) != 32 or not any(key))):
                raise ValueError
            yield from self.bridge.set_key(key)
        except (ValueError, Refusal):
            self.send(125, encode(1, False))
        else:
            self.send(125, encode(1, True))
            self.bridge.server.dismiss(self)
        self.waiting = False

    def _call(self, call: Message) -> None:
        index = call.fixed32(1) - 1
        name = actions.NAMES[index] if 0 <= index < len(actions.NAMES) else ""
        if name == "sync":
            self.task = self._sync(call.integer(3))
        else:
            self._queue(self._act(name, Message(call.data(2)), call.integer(3)))

    def _sync(self, call_id: int) -> "Iterator[None]":
        while self.stale:
            self.send_state()
            yield
        self.send(131, encode(1, call_id, 2, True))

    def _act(self, name: str, argument: Message, call_id: int) -> "Iterator[None]":
        try:
            if not name:
                raise Refusal("invalid", "no such action")
            request = argument.text(4)
            del argument
            # A chain is stored as it was sent, and parsed when the layout is whole.
            fields = {"line": request} if name == "stage_chain" else parse(request or "{}")
            del request
            result = getattr(actions, name)(self, fields)
            if hasattr(result, "send"):
                result = yield from result
            answer = encode(2, True, 4, json.dumps(result or {}))
        except Refusal as refusal:
            answer = encode(3, "%s: %s" % refusal.args)
        except UnicodeError:
            answer = encode(3, "invalid: not UTF-8")
        except MemoryError:
            self.staged = None
            answer = encode(3, "no_memory: 0")
        except Exception as error:
            sys.print_exception(error)
            answer = encode(3, "failed: " + type(error).__name__)
        self.waiting = False
        if call_id:
            try:
                self.send(131, encode(1, call_id) + answer)
            except MemoryError:
                self.close()
