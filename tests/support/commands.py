"""Running the long-lived commands in processes of their own, as users do."""

import asyncio
import contextlib
import json
import re
import subprocess

import aiohttp

from .rig import until

ANY_PORTS = ("--viewer-port", "0", "--no-browser")


@contextlib.asynccontextmanager
async def running(*command, **options):
    """Yield a process. SIGTERM must then end it without an error."""
    process = await asyncio.create_subprocess_exec(
        *command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.terminate()
        said = (await process.communicate())[0].decode()
        assert process.returncode == 0, said


@contextlib.asynccontextmanager
async def simulating(brighttek, folder, *options):
    """Yield the bridge's address and the viewer's."""
    command = (brighttek, "simulate", "--state-dir", folder / "board", "--port", "0", *ANY_PORTS)
    async with running(*command, *options, cwd=folder) as process:
        said = (
            await process.stdout.readuntil(b"Viewer: ") + await process.stdout.readline()
        ).decode()
        yield re.search(r"Bridge: (\S+)", said)[1], re.search(r"Viewer: (\S+)", said)[1]


@contextlib.asynccontextmanager
async def demonstrating(folder, *command):
    """Yield what demo.json says."""
    options = ("--state-dir", folder / "demo", "--ha-port", "0", *ANY_PORTS)
    async with running(*command, *options, cwd=folder) as process:
        path = folder / "demo/demo.json"
        await until(lambda: path.exists() or process.returncode is not None, 240)
        yield json.loads(path.read_text())


async def fetch(url, token=None, body=None):
    headers = {"Authorization": f"Bearer {token}"} if token else None
    method = "GET" if body is None else "POST"
    async with aiohttp.request(method, url, headers=headers, json=body) as answer:
        answer.raise_for_status()
        return await (answer.json() if answer.content_type.endswith("json") else answer.text())


async def shows(viewer_url, pin, condition):
    """Wait until the viewer's pixels meet a condition, and return what it says of the pin."""
    async with asyncio.timeout(30):
        while not condition((described := await fetch(f"{viewer_url}/pins/{pin}"))["pixels"]):
            await asyncio.sleep(0.1)
    return described


async def turn_all_red(demo):
    """Turn each of the demo's lights on, and see it on the wire."""
    url, token = demo["home_assistant"]["url"], demo["home_assistant"]["token"]
    for chain in demo["chains"]:
        look = {"entity_id": chain["entity_id"], "color_name": "red", "brightness": 255}
        await fetch(f"{url}/api/services/light/turn_on", token, look)
    await expect_all_red(demo)


async def expect_all_red(demo):
    for chain in demo["chains"]:
        red = [[65535 if chain["part"] == "N0M58S99IC" else 255, 0, 0]] * 60
        described = await shows(demo["viewer_url"], chain["pin"], red.__eq__)
        assert (described["part"], described["violations"]) == (chain["part"], [])
