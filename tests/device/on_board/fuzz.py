"""Takes main.py's place on a virtual board, and feeds mutated input to one of the parsers.

An exception that the firmware does not expect shows as a traceback, and a hang as a watchdog reset.
"""

import json
import os
import sys
from time import ticks_ms

import machine
from board import clock

from bridge.api.cipher import Cipher
from bridge.api.connection import KEYED, Identity
from bridge.api.protobuf import Message, encode
from bridge.api.session import Session
from bridge.app import Bridge

ODD_BYTES = (b"\0", b"\xff" * 10, b"\0\0\xc0\x7f", b"\0\0\x80\x7f", b"\0\0\x80\xff", b"\xc0\x0c")
ODD_JSON = b'-1 0 1 2047 2048 65536 1073741824 99999999999999999999 1e999 -1e999 NaN 0.5 null true "" [] {} [[]] "../main.mpy" "\\u0000" "\\ud800"'  # noqa: E501
state = 1


def below(limit):
    global state
    state = state * 16807 % 2147483647
    return state % limit


def pick(items):
    return items[below(len(items))]


def mutate(data):
    for _ in range(pick((0, 1, 1, 1, 2, 5))):
        at = below(min(len(data), pick((16, 130, 9999))) + 1)
        new = pick((bytes([below(256)]), bytes([below(256)]), pick(ODD_BYTES), b""))
        data = data[:at] + new + data[at + pick((len(new), len(new), len(new), 0, 3, 9999)) :]
    return data


def mutate_json(data):
    """Mostly put an odd value in place of one, which gets past the JSON reader."""
    at = data.find(pick((b":", b":", b",", b"[")), below(len(data))) + 1
    if not (at and below(5)):
        return mutate(data)
    end = at
    while end < len(data) and data[end] not in b",]}":
        end += 1
    return data[:at] + pick(ODD_JSON.split() + [b"%d" % below(60)] * 9) + data[end:]


class Wire:
    """A socket, a UDP port and a poller, all of which only hold what the fuzzer put there."""

    data = b""
    ready = True

    def readinto(self, buffer):
        count = min(len(buffer), len(self.data), 1 + below(200))
        buffer[:count], self.data = self.data[:count], self.data[count:]
        return count or None

    def receive(self):
        return self.data, ("127.0.0.1", pick((5353, 40000)))

    def write(self, data):
        return len(data)

    def ignore(self, *arguments):
        pass

    add = close = send = ignore


def session(keyed):
    name, mac, key, _ = bridge.server.identity
    client = Session(Identity(name, mac, key, wire), bridge.server.context, wire, ticks_ms())
    client.close = lambda: setattr(client, "closed", True)
    client.ready = True
    if keyed:
        client.stage = client.next_stage = KEYED
        client.incoming, client.outgoing = Cipher(bytes(32)), Cipher(bytes(32))
    return client


def framing(seed):
    wire.data = mutate(seed)
    client = session(below(2))
    while bridge.server.serve(client) and not client.tasks:
        pass
    return not client.closed


def protobuf(seed):
    client = session(True)
    try:
        client.on_message(seed[0], memoryview(mutate(seed[1:])))
    except ValueError:
        return False
    return True


def act(client, name, request):
    answers = []
    client.send = lambda kind, *parts: answers.append(b"".join(map(bytes, parts)))
    job = client.act(name, Message(memoryview(encode(4, request))), 1)
    # The loop fills the rings before every step of a job, the first one included.
    bridge.outputs.fill_rings()
    for _ in job:
        bridge.outputs.fill_rings()
    return Message(memoryview(answers[0])).integer(2)


def action(seed):
    name, request = seed.split(b" ", 1)
    return act(session(True), name.decode(), mutate_json(request))


def layout(seed):
    client = session(True)
    try:
        client.staged = [str(mutate_json(seed), "utf-8")]
    except UnicodeError:
        return False
    if not act(client, "commit_layout", b'{"digest":"x","trial_s":9}'):
        return False
    (chain,) = bridge.layout.chains
    chain.base.on = True
    chain.show(0, ticks_ms())
    chain.stack.render(ticks_ms())
    assert chain.stack.limiter.drawn_ua() <= chain.stack.limiter.headroom_ua + 3
    return True


def protocol(port):
    return next(protocol for udp, protocol in bridge.streams.ports if udp.port == port)


def stream(port, packet):
    outcome = protocol(port).take(packet, ticks_ms(), ("127.0.0.%d" % pick((1, 1, 1, 2)), 40000))
    if not isinstance(outcome, int):
        return all(len(answer) <= 1472 for answer, _ in outcome)
    assert 0 <= outcome <= 10
    return not outcome and bridge.layout.chains[0].stack.live


def ddp(seed):
    return stream(4048, mutate(seed))


def e131(seed):
    return stream(5568, mutate(seed[:111] + bytes([below(256)]) + seed[112:]))


def artnet(seed):
    return stream(6454, mutate(seed))


def wled(seed):
    return stream(21324, mutate(seed))


def mdns(seed):
    wire.data = mutate(seed)
    bridge.mdns.announcements_due = 0
    bridge.mdns.announced_at = ticks_ms()
    bridge.mdns.service(ticks_ms())
    return bridge.mdns.announcements_due


def stop_trying():
    tried, bridge.errands().attempt_is_running = bridge.errands().attempt_is_running, False
    bridge.errands().running.clear()
    return tried


def improv(seed):
    from bridge.setup.improv import Improv

    body = mutate(seed)[:253]
    body = body[:1] + bytes([max(0, len(body) - 2)]) + body[2:] if below(3) else body
    packet = b"IMPROV\x01\x03" + bytes([len(body)]) + body
    packet += bytes([sum(packet) & 255])
    listener = Improv(bridge.errands())
    for byte in packet if below(3) else mutate(packet * 2):
        listener.take(byte)
        assert len(listener.reader.held) <= 265
    return stop_trying()


def form(seed):
    from bridge.setup.portal import _Portal

    head, body = seed.split(b"\r\n\r\n")
    body = mutate(body)
    request = head.replace(b"SIZE", b"%d" % len(body)) + b"\r\n\r\n" + body
    answer = _Portal(bridge.errands()).answer_to(request if below(2) else mutate(request))
    assert b"<b>" not in (answer or b"")
    return stop_trying()


def catch_up():
    bridge.outputs.fill_rings()
    while bridge.jobs:
        bridge.step_job()
    bridge.outputs.send_frame()
    bridge.outputs.fill_rings()
    bridge.poller.wait(0)


watchdog = machine.WDT(timeout=15_000)
clock.hurry_until_ms = 1 << 29
wire = Wire()
bridge = Bridge("a", False)
catch_up()
bridge.shut_down = lambda: iter(())
bridge.mdns.udp, bridge.wifi.address = wire, "127.0.0.1"
with open("fuzz.json") as file:
    target, count = json.load(file)
seeds = os.listdir("seeds")
taken = 0
for number in range(count):
    watchdog.feed()
    with open("seeds/" + pick(seeds), "rb") as file:
        taken += bool(globals()[target](file.read()))
    catch_up()
    if bridge.streams and not number % 8:
        bridge.streams.feeds[0].stop(ticks_ms())
    if target == "action" and not number % 32:
        bridge.watch = None  # An attempt to join a network takes the memory that most actions need.
print("\nTaken", taken)
sys.modules["board.link"].halt()
