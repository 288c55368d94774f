"""The simulator's serial console, as a terminal and mpremote use it."""

import asyncio
import subprocess
import sys

from tests.support.rig import until
from tests.support.usb import bridge_files


async def test_ctrl_c_leads_from_the_firmware_to_a_prompt_and_a_reset_back(board, terminal):
    await board.start(bridge_files())
    await terminal(b"", b"brighttek-00c0de\r\n")
    await terminal(b"\x03", b">>> ")
    await terminal(b"\x03import os; print(os.listdir('data'))\r", b"'wifi']\r\n")
    await terminal(b"import machine; machine.reset()\r", b"Brighttek ")
    assert board.bridge.resets == ["software"]


async def test_ctrl_c_at_the_prompt_does_not_stop_the_next_command(board, terminal):
    await board.start()
    await terminal(b"\x03\x03import time; time.sleep_ms(1); time.ticks_ms(); 6 * 7\r", b"42")
    await terminal(b"while [print(6 * 9), time.sleep_ms(50)]: pass\r\r", b"54")
    await terminal(b"\x03", b"KeyboardInterrupt")


async def test_running_code_can_have_every_byte_as_data(board, terminal):
    await board.start()
    code = (
        b"import micropython, sys, time; micropython.kbd_intr(-1); print(6 * 7);"
        b" time.sleep_ms(300); time.ticks_ms(); sys.stdout.buffer.write(sys.stdin.buffer.read(256))"
    )
    await terminal(code + b"\r", b"42\r\n")
    await terminal(bytes(range(256)), bytes(range(256)))


async def test_mpremote_soft_resets_copies_and_runs(board, tmp_path):
    await board.start(bridge_files())
    (tmp_path / "mine.py").write_text("import sys; print('bridge' in sys.modules, 6 * 7)")
    command = ["connect", board.port, "cp", tmp_path / "mine.py", ":", "+", "exec", "import mine"]
    done = await asyncio.to_thread(
        subprocess.run,
        [sys.executable, "-m", "mpremote", *command, "+", "reset"],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "False 42" in done.stdout) == (0, True), done.stdout + done.stderr
    await until(lambda: board.bridge.resets == ["soft", "software"])
    assert board.flash.exists("mine.py")
