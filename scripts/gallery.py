"""Draw the docs' pictures of the effects and palettes, from the simulator's decoded pixels."""

import asyncio
import base64
import secrets
import tempfile
from pathlib import Path

import aioesphomeapi as api
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bridge_firmware import build
from bridge_firmware.cli.integration import colour, profile, settings
from bridge_firmware.device.bridge.board import storing
from bridge_firmware.simulator import datasheets
from bridge_firmware.simulator.bridge import Options, VirtualBridge
from bridge_firmware.simulator.leds import Strip

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
CHAIN = settings.Chain(
    id=1, name="Gallery", part_number="4020", pin=4, pixels=60, budget_ma=5000, transition_s=0
)
SECONDS = {"Colour loop": 16, "Sunrise": 280, "Wipe": 16}  # 8 for the others
WIDTH, GAP, LABEL, COLUMNS = 240, 12, 24, 4


async def film(bridge: VirtualBridge, seconds: float, rows: int) -> Image.Image:
    """Return what the chain shows from now on, one row for each moment."""
    frames = []
    started_s = bridge.time_s
    strip = bridge.strips[CHAIN.pin]
    for row in range(rows):
        due_s = started_s + seconds * row / rows
        await bridge.advance(due_s - bridge.time_s + 0.02)
        frames.append(next(s.pixels for s in reversed(strip.history) if s.time_s <= due_s))
    light = np.clip(np.array(frames) / 255 @ np.array(colour.on_screen(CHAIN.part)), 0, None)
    light /= np.maximum(1, light.max(axis=2, keepdims=True))
    image = Image.fromarray((255 * light ** (1 / 2.2)).round().astype(np.uint8))
    return image.resize((WIDTH, rows), Image.Resampling.NEAREST)


def save_sheet(name: str, pictures: dict[str, Image.Image]) -> None:
    pitch = next(iter(pictures.values())).height + LABEL + GAP
    size = (COLUMNS * (WIDTH + GAP) + GAP, -(-len(pictures) // COLUMNS) * pitch + GAP)
    sheet = Image.new("RGB", size, "#151a25")
    for number, (label, picture) in enumerate(pictures.items()):
        x, y = GAP + number % COLUMNS * (WIDTH + GAP), GAP + number // COLUMNS * pitch
        ImageDraw.Draw(sheet).text((x, y), label, "#e4e8f0", ImageFont.load_default(16))
        sheet.paste(picture, (x, y + LABEL))
    sheet.save(IMAGES / name, optimize=True)


async def draw(bridge: VirtualBridge, client: api.APIClient) -> None:
    entities, _ = await client.list_entities_services()
    light = next(entity for entity in entities if isinstance(entity, api.LightInfo))
    select = next(entity for entity in entities if isinstance(entity, api.SelectInfo))

    async def show(effect: str) -> None:
        client.light_command(light.key, state=True, color_temperature=1e6 / 2700)
        client.light_command(light.key, effect=effect)
        await client.list_entities_services()  # answered once the commands are done
        await bridge.advance(0.05)

    effects, palettes = {}, {}
    for name in light.effects[1:-1]:
        await show(name)
        seconds = SECONDS.get(name, 8)
        effects[f"{name}, {seconds} s"] = await film(bridge, seconds, 160)
    for name in select.options[2:]:
        client.select_command(select.key, name)
        await show("Gradient")
        palettes[name] = await film(bridge, 0, 24)
    save_sheet("effects.png", effects)
    save_sheet("palettes.png", palettes)


async def main(folder: Path) -> None:
    key = base64.b64encode(secrets.token_bytes(32)).decode()
    layout = storing.frame('{"version": 1, "budget_ma": 0}', profile.layout([CHAIN], 0, 25).lines)
    strips = {CHAIN.pin: Strip(datasheets.find(CHAIN.part_number), CHAIN.pixels)}
    bridge = VirtualBridge(Options(folder, strips=strips, real_time_stalls=False))
    files = {"data/key": build.data_file(key=key), "data/layout": b"".join(layout)}
    bridge.flash.write(files)
    async with bridge:
        client = api.APIClient("127.0.0.1", bridge.port, noise_psk=key)
        await client.connect()
        await draw(bridge, client)
        await client.disconnect()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        asyncio.run(main(Path(temporary)))
