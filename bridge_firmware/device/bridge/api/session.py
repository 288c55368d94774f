"""What the bridge does with each message. Numbers are api.proto's."""

import json
import sys

from micropython import const

from .. import VERSION
from ..lights.chain import SAME_CALL, STEP_DOWN
from ..refusal import Refusal
from ..small.late import drop_late_modules
from . import keys
from .actions import ACTIONS, run_action
from .commands import MESSAGES, carry_out
from .connection import KEYED, Connection
from .protobuf import Message, encode, start_field
from .states import is_default, state_message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from .connection import Identity
    from .context import Context

_HELLO = const(1)
_HELLO_ANSWER = const(2)
_GOODBYE = const(5)
_GOODBYE_ANSWER = const(6)
_PING = const(7)
_PING_ANSWER = const(8)
_DEVICE_INFO = const(9)
_DEVICE_INFO_ANSWER = const(10)
_LIST_ENTITIES = const(11)
_SUBSCRIBE = const(20)
_CALL = const(42)
_SET_KEY = const(124)
_CALL_ANSWER = const(131)

# These are the fields of a hello, and of its answer.
_CLIENT_INFO = const(1)
_API_MAJOR = const(1)
_API_MINOR = const(2)
_SERVER_INFO = const(3)
_SERVER_NAME = const(4)
# These are the fields of a call, and of its argument.
_ACTION_KEY = const(1)
_ARGUMENT = const(2)
_CALL_ID = const(3)
_TEXT = const(4)
# These are the fields of a call's answer.
_ANSWERED_ID = const(1)
_SUCCESS = const(2)
_ERROR = const(3)
_RESULT = const(4)
# This is the field of a request to set the key.
_NEW_KEY = const(1)

_MOST_ZONES = const(16)
_RELATIONS = {"same_call": SAME_CALL, "step_down": STEP_DOWN, "same_dimming": SAME_CALL | STEP_DOWN}


def _listing() -> "Any":
    if "bridge.api.listing" not in sys.modules:
        drop_late_modules()  # The handshake's code makes room for it.
    from . import listing

    return listing


class Session(Connection):
    relation = 0  # These bits say how the next light command relates to the one before.
    also_for: "Sequence[int]" = ()  # The lights with these ids get that command too.
    is_brief = False  # The client has asked to be spared what it can work out.

    def __init__(self, identity: "Identity", context: "Context", sock: "Any", now: int) -> None:
        super().__init__(identity, sock, now)
        self.context = context

    def send_state(self) -> None:
        state = state_message(self.context, self.stale.pop())
        if state:
            self.send(*state)

    def on_message(self, kind: int, payload: memoryview) -> None:
        if kind == _HELLO:
            self.is_brief = Message(payload).text(_CLIENT_INFO).endswith("brief)")
            about = encode(_SERVER_INFO, "Brighttek " + VERSION, _SERVER_NAME, self.identity.name)
            self.send(_HELLO_ANSWER, encode(_API_MAJOR, 1, _API_MINOR, 14) + about)
            if self.stage == KEYED:
                self.context.on_reached()
        elif kind == _GOODBYE:
            self.send(_GOODBYE_ANSWER)
            self.closing = True
        elif kind == _PING:
            self.send(_PING_ANSWER)
        elif kind == _DEVICE_INFO:
            info = _listing().device_info(self.identity, self.stage != KEYED)
            self.send(_DEVICE_INFO_ANSWER, info)
        elif kind == _SET_KEY:
            from .key_change import set_key

            text = bytes(Message(payload).data(_NEW_KEY))
            self._queue(set_key(self.context.layout.outputs, self.context.clients, self, text))
        elif kind == _LIST_ENTITIES:
            self.tasks.append(_listing().send_list(self, self.context.layout, self.is_brief))
        elif self.stage != KEYED:
            pass
        elif kind == _SUBSCRIBE:
            self.subscribed = True
            for key in keys.every(self.context.layout.chains):
                if not (self.is_brief and is_default(self.context, key)):
                    self.stale.add(key)
        elif kind == _CALL:
            self._call(Message(payload))
        elif kind in MESSAGES:
            relation, also_for = self.relation, self.also_for
            self.relation, self.also_for = 0, ()
            carry_out(self.context, kind, Message(payload), relation, also_for)

    def _queue(self, job: "Iterator[None]") -> None:
        """Run a job after those before it. It finishes even if this client goes away."""
        self.waits_for_job = True
        self.context.jobs.append(job)

    def _call(self, call: Message) -> None:
        index, call_id = call.fixed32(_ACTION_KEY) - 1, call.integer(_CALL_ID)
        name = ACTIONS[2 * index] if 0 <= 2 * index < len(ACTIONS) else ""
        if name in _RELATIONS:
            self.relation = _RELATIONS[name]
            self._answer(call_id, encode(_SUCCESS, True), b"")
        elif name == "also_for":
            ids = Message(call.data(_ARGUMENT)).text(_TEXT).split(",", _MOST_ZONES)
            self.also_for = [int(each) for each in ids]
            self._answer(call_id, encode(_SUCCESS, True), b"")
        elif name == "sync":
            self.tasks.append(self._sync(call_id))
        else:
            self._queue(self.act(name, Message(call.data(_ARGUMENT)), call_id))

    def _answer(self, call_id: int, answer: bytearray, result: bytes) -> None:
        if call_id:
            self.send(_CALL_ANSWER, encode(_ANSWERED_ID, call_id), answer, result)

    def _sync(self, call_id: int) -> "Iterator[None]":
        while self.stale:
            self.send_state()
            yield
        self._answer(call_id, encode(_SUCCESS, True), b"")

    def act(self, name: str, argument: Message, call_id: int) -> "Iterator[None]":
        """Run an action, and send its answer or its error."""
        result: Any = b""
        try:
            request = argument.text(_TEXT)
            del argument  # This frees the message's frame before the action needs memory.
            result = yield from run_action(self.context, self, name, request)
            if result is None or isinstance(result, dict):  # Any other result is bytes already.
                result = json.dumps(result or {}).encode()
            answer = encode(_SUCCESS, True) + start_field(_RESULT, len(result))
        except Refusal as refusal:
            answer = encode(_ERROR, "%s: %s" % refusal.args)
        except UnicodeError:
            answer = encode(_ERROR, "invalid: not UTF-8")
        except MemoryError:
            self.staged, result = None, b""
            answer = encode(_ERROR, "no_memory: 0")
        except Exception as error:
            sys.print_exception(error)
            answer, result = encode(_ERROR, "failed: " + type(error).__name__), b""
        self.waits_for_job = False
        try:
            self._answer(call_id, answer, result)
            del result
            self.flush()
        except MemoryError:
            self.close()
