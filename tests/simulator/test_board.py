"""The stand-ins refuse and fail as the ESP32 port does."""

import ast
import asyncio

import pytest

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import firmware, packets
from tests.support.rig import chain, until

PROGRAM = """
import esp32, flashbdev, gc, machine, network, select, socket, time
wlan = network.WLAN(0); wlan.active(True); wlan.connect("Virtual", "not a secret")
udp = socket.socket(2, 2); udp.bind(("0.0.0.0", 4048)); udp.setblocking(False)
poll = select.poll(); poll.register(udp, 1)
time.sleep_ms(200); poll.ipoll(0)
def attempt():
    {}
try:
    result = attempt()
except Exception as error:
    result = type(error).__name__
print("Result", repr(result))
while True:
    poll.ipoll(100); time.sleep_ms(10)
"""


@pytest.fixture
def run(start_bridge):
    async def start(*lines, pin=4):
        main = PROGRAM.format("\n    ".join(lines)).encode()
        options = {"chip": "esp32", "micropython": firmware.micropython(32), "clean": False}
        options["round_trip_ms"] = 20
        return await start_bridge(chain(pin=pin), install=False, files={"main.py": main}, **options)

    return start


async def result_of(bridge):
    await until(lambda: bridge.console)
    return ast.literal_eval(bridge.console[0].removeprefix("Result "))


@pytest.mark.parametrize(
    ("code", "result"),
    [
        ("machine.Pin(24)", "ValueError"),
        ("machine.Pin(34, machine.Pin.OUT)", "ValueError"),
        ("[socket.socket() for _ in range(9)]", None),
        ("[socket.socket() for _ in range(10)]", "OSError"),
        ("socket.socket(2, 2).bind(('0.0.0.0', 5353))", "OSError"),
        ("bytearray(103_000)", "MemoryError"),
        ("return len(bytearray(60_000))", 60_000),
    ],
)
async def test_a_call_ends_as_on_the_chip(run, code, result):
    assert await result_of(await run(code)) == result


IDF = "idf = lambda: sum(region[1] for region in esp32.idf_heap_info(0x808))"


async def test_the_heap_doubles_and_then_takes_all_of_the_largest_block(run):
    bridge = await run(
        IDF,
        "sizes, held = [idf()], None",
        "while idf():",
        "    held = held, [0] * 100; time.sleep_ms(0); poll.ipoll(0)",
        "    if idf() != sizes[-1]: sizes.append(idf())",
        "return sizes",
    )
    before, doubled, last = await result_of(bridge)
    assert (before - doubled, doubled > 20_000, last) == (56 * 1024, True, 0)
    assert bridge.starved


TCP = """
    listener = socket.socket(); listener.bind(("0.0.0.0", 6053)); listener.listen(1)
    listener.setblocking(False); poll.register(listener, 1); print("Listening")
    while not poll.ipoll(100): pass
    client = listener.accept()[0]; client.setblocking(False)
""".strip()


@pytest.mark.parametrize(("is_prompt", "held"), [(1, 25_000), (0, 3100)])
async def test_short_writes_hold_memory_until_they_are_acknowledged(run, is_prompt, held):
    bridge = await run(
        IDF,
        TCP,
        f"client.setsockopt(6, 1, {is_prompt}); data = bytes(70); before = idf()",
        "taken = sum([client.write(data) or 0 for _ in range(20)]); during = idf()",
        "time.sleep_ms(50); time.sleep_ms(50)",
        "return before - during, before - idf(), taken",
    )
    await until(lambda: bridge.console)
    bridge.console.clear()
    reader, writer = await asyncio.open_connection("127.0.0.1", bridge.port)
    during, after, taken = await result_of(bridge)
    assert (during, after) == (pytest.approx(held, rel=0.01), 0)
    assert await reader.readexactly(taken) == bytes(taken)
    writer.close()


async def test_counting_the_heap_takes_as_long_as_the_heap_is_large(run):
    bridge = await run(
        "def took():",
        "    started = time.ticks_us(); gc.mem_alloc()",
        "    return time.ticks_diff(time.ticks_us(), started)",
        "small, held = took(), [bytearray(1000) for _ in range(70)]",
        "return small, took()",
    )
    assert await result_of(bridge) == pytest.approx((1200, 2250), abs=100)


async def test_mem_free_counts_the_block_that_the_heap_could_take(run):
    bridge = await run(
        "gc.collect()",
        "block = max(region[2] for region in esp32.idf_heap_info(1 << 12))",
        "return block, gc.mem_free() - block + gc.mem_alloc()",
    )
    block, size = await result_of(bridge)
    assert (block > 90_000, size) == (True, pytest.approx(56_000, abs=500))


async def test_an_area_that_is_empty_again_goes_back(run):
    bridge = await run(
        IDF,
        "held = [bytearray(1000) for _ in range(70)]; before = idf()",
        "def spike(): return [bytearray(25_000), bytearray(25_000), idf()][2]",
        "during = spike(); [[0] * 9 for _ in range(9)]; gc.collect()",
        "return during, idf() == before",
    )
    assert await result_of(bridge) == (0, True)


async def test_flash_only_clears_bits_and_an_erase_takes_its_time(run):
    bridge = await run(
        "flash, seen, started = flashbdev.bdev, bytearray(2), time.ticks_ms()",
        "flash.ioctl(6, 511); took = time.ticks_diff(time.ticks_ms(), started)",
        "flash.writeblocks(511, b'\\x0f', 0); flash.writeblocks(511, b'\\x3c', 0)",
        "flash.readblocks(511, seen, 0)",
        "return bytes(seen), took >= 50",
    )
    assert await result_of(bridge) == (b"\x0c\xff", True)


async def test_a_power_cut_tears_the_write_that_it_falls_in(run):
    bridge = await run(
        "flash, seen = flashbdev.bdev, bytearray(200); flash.readblocks(511, seen, 0)",
        "if seen[0] != 255: return seen[0], seen[-1]",
        "from board import flash as chip; chip.cut_after = 0",
        "flash.writeblocks(511, bytes(200), 0)",
    )
    assert (await result_of(bridge), bridge.resets) == ((0, 255), ["power"])


async def test_a_flash_pin_crashes_the_board(run):
    bridge = await run("machine.Pin(6, machine.Pin.OUT)")
    await until(lambda: "crash" in bridge.resets)


async def test_bitstream_rounds_down_blocks_and_leaves_the_pin_as_it_was(run):
    bridge = await run(
        "pin, started = machine.Pin(4, machine.Pin.OUT), time.ticks_ms()",
        "machine.bitstream(pin, 0, (249, 625, 625, 300), b'\\x0f' * 3000)",
        "return time.ticks_diff(time.ticks_ms(), started)",
    )
    assert await result_of(bridge) >= 22
    await bridge.advance(0.1)
    violations = bridge.strips[4].violations
    assert "T0H of 225 ns is outside 245–345 ns" in violations
    assert "the pin does not rest low between frames" in violations


UART = "machine.UART(1, baudrate=3333333, bits=7, parity=None, stop=1, invert=32, tx=4{})"


async def test_a_uarts_default_pin_is_the_flashs(run):
    bridge = await run(UART.format(""))
    await until(lambda: "crash" in bridge.resets)


async def test_a_uart_starts_high_sends_at_its_dividers_rate_and_stops_where_it_is(run):
    bridge = await run(
        "uart = " + UART.format(", rx=3, txbuf=2000"),
        "uart.write(b'\\x5b' * 480); busy = not uart.txdone(); uart.deinit()",
        "return busy",
    )
    assert await result_of(bridge) is True
    await bridge.advance(0.1)
    assert set(bridge.strips[4].violations) == {
        "the UART idled high as it started",
        "the UART stopped in a frame",
        "a bit of 900 ns is outside 909–990 ns",
    }


@pytest.mark.parametrize(
    ("unit", "number", "then", "frames"),
    [
        (2, 17, "pass", 0),
        (2, 17, "uart.init()", 1),
        (2, 17, "uart.init(); pin.init(hold=False)", 0),
        (1, 17, "pass", 1),
        (2, 4, "pass", 1),
        (2, 4, "pin.init(pin.OUT, value=0)", 0),
    ],
)
async def test_any_init_takes_a_uarts_own_pin_from_it_but_only_a_mode_takes_another(
    run, unit, number, then, frames
):
    bridge = await run(
        f"pin = machine.Pin({number}, machine.Pin.OUT, value=0); pin.init(hold=True)",
        f"uart = machine.UART({unit}, baudrate=3232323, bits=7, parity=None, stop=1, invert=32,",
        "    tx=pin, rx=3, txbuf=2000)",
        f"pin.init(hold=False); {then}",
        "return uart.write(b'\\x5b' * 480)",
        pin=number,
    )
    assert await result_of(bridge) == 480
    await bridge.advance(0.1)
    assert (bridge.strips[number].frames, bridge.strips[number].violations) == (frames, [])


async def test_a_udp_socket_queues_six_datagrams(run):
    bridge = await run(
        "while not poll.ipoll(100): pass",
        "time.sleep_ms(500); poll.ipoll(0); got = []",
        "while poll.ipoll(0): got.append(udp.recvfrom(9)[0][0])",
        "return got",
    )
    packets.send(bridge.ports[DDP_PORT], *(bytes([n]) for n in range(20)))
    assert await result_of(bridge) == [0, 1, 2, 3, 4, 5]


async def test_a_held_board_moves_on_only_when_it_is_advanced(start_bridge):
    bridge = await start_bridge()
    await bridge.advance(5)  # A boot has work that takes longer than a short advance.
    async with bridge.held():
        started_s = bridge.time_s
        await asyncio.sleep(0.5)
        assert bridge.time_s == started_s
        await bridge.advance(0.1)
        assert bridge.time_s - started_s == pytest.approx(0.1, abs=0.03)
    await until(lambda: bridge.time_s > started_s + 0.3)
