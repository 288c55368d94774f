"""Draw the pictures of effects, palettes and formulas, from the simulator's pixels.

With `--sprite`, it only cuts the card's pictures from those of the docs.
"""

import asyncio
import base64
import contextlib
import dataclasses
import json
import re
import secrets
import sys
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path

import aioesphomeapi as api
import numpy as np
from homeassistant.util.yaml import load_yaml_dict
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from bridge_firmware import build
from bridge_firmware.device.bridge.board import storing
from bridge_firmware.simulator import datasheets
from bridge_firmware.simulator.bridge import Options, VirtualBridge
from bridge_firmware.simulator.leds import Strip
from custom_components.brighttek.features.library import built_in
from custom_components.brighttek.formulas import compile_formula
from custom_components.brighttek.leds import colour, profile
from custom_components.brighttek.leds.settings import Chain
from custom_components.brighttek.leds.shape import Shape

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
SHIPPED = ROOT / "custom_components" / "brighttek" / "formulas" / "shipped.yaml"
LINE = Chain(
    id=1, name="Gallery", part_number="4020", pin=4, pixels=60, budget_ma=20000, transition_s=0
)
MATRIX = dataclasses.replace(LINE, pixels=256, shape=Shape(kind="matrix", width=16))
SPRITE = ROOT / "custom_components" / "brighttek" / "card" / "www" / "pictures" / "effects.webp"
FILM_ROWS, SIDE, TILE = 160, 112, (128, 64)
WIDTH, GAP, LABEL, COLUMNS, BACKGROUND = 240, 12, 24, 4, "#151a25"
SECONDS = {  # The other effects are filmed for 8 seconds.
    "Bouncing ball": 12,
    "City windows": 30,
    "Clouds": 30,
    "Colour loop": 16,
    "Distant storm": 16,
    "Hourglass": 30,
    "Pendulums": 30,
    "Sunrise": 280,
    "Wipe": 16,
}
# In docs/formulas.md, an example is followed by its picture. Its text names these.
EXAMPLE = re.compile(r"```python\n([^`]+)```\s+!\[.*\]\(images/formula-(\w+)\.png\)")
EXAMPLE_PALETTES = {"rain": "Ice"}  # The other examples use Sunset.
EXAMPLE_INPUTS = {"thermometer": (12, 28), "rain": (0, 10)}


@dataclasses.dataclass
class Studio:
    """One chain on a virtual bridge."""

    chain: Chain
    bridge: VirtualBridge
    client: api.APIClient
    light: api.LightInfo
    select: api.SelectInfo
    actions: dict[str, api.UserService]

    async def act(self, action: str, **request: object) -> None:
        answer = await self.client.execute_service(
            self.actions[action], {"request": json.dumps(request)}, return_response=True
        )
        assert answer
        assert answer.success, answer.error_message

    async def show(self, effect: str) -> None:
        self.client.light_command(self.light.key, state=True, color_temperature=1e6 / 2700)
        self.client.light_command(self.light.key, effect=effect)
        await self.act("sync")
        await self.bridge.advance(0.05)

    async def show_formula(self, name: str, formula: str, palette: str, a: int = 0) -> None:
        code = base64.b64encode(compile_formula(formula).code).decode()
        await self.act("load_own", name=name, code=code, palette=palette, a=a << 16)
        await self.show(name)

    async def frames(self, seconds: float, count: int) -> list[ArrayLike]:
        """Return what the chain shows from now on, at even times."""
        frames: list[ArrayLike] = []
        started_s = self.bridge.time_s
        strip = self.bridge.strips[self.chain.pin]
        for number in range(count):
            due_s = started_s + seconds * number / count
            await self.bridge.advance(due_s - self.bridge.time_s + 0.02)
            frames.append(next(s.pixels for s in reversed(strip.history) if s.time_s <= due_s))
        return frames

    async def film(self, seconds: float, rows: int) -> Image.Image:
        """Return a line, with one row for each moment."""
        return picture(await self.frames(seconds, rows), WIDTH, rows)

    async def stills(self, side: int) -> Image.Image:
        """Return a matrix at four moments, side by side."""
        image = Image.new("RGB", (4 * side + 3 * GAP // 2, side), BACKGROUND)
        for number, frame in enumerate(await self.frames(5, 4)):
            rows = np.reshape(frame, (-1, self.chain.shape.width, 3))
            image.paste(picture(rows, side, side), (number * (side + GAP // 2), 0))
        return image


@contextlib.asynccontextmanager
async def studio_with(chain: Chain) -> AsyncIterator[Studio]:
    key = base64.b64encode(secrets.token_bytes(32)).decode()
    layout = storing.frame('{"version": 1, "budget_ma": 0}', profile.layout([chain], 0, 25).lines)
    strips = {chain.pin: Strip(datasheets.find(chain.part_number), chain.pixels)}
    with tempfile.TemporaryDirectory() as folder:
        bridge = VirtualBridge(Options(Path(folder), strips=strips, real_time_stalls=False))
        bridge.flash.write({"data/key": build.data_file(key=key), "data/layout": b"".join(layout)})
        async with bridge:
            client = api.APIClient("127.0.0.1", bridge.port, noise_psk=key)
            await client.connect()
            entities, actions = await client.list_entities_services()
            light = next(entity for entity in entities if isinstance(entity, api.LightInfo))
            select = next(entity for entity in entities if isinstance(entity, api.SelectInfo))
            yield Studio(chain, bridge, client, light, select, {a.name: a for a in actions})
            await client.disconnect()


def picture(duties: ArrayLike | list[ArrayLike], width: int, height: int) -> Image.Image:
    """Return rows of pixels as a screen shows their light."""
    light = np.clip(np.array(duties) / 255 @ np.array(colour.on_screen(LINE.part)), 0, None)
    light /= np.maximum(1, light.max(axis=2, keepdims=True))
    image = Image.fromarray((255 * light ** (1 / 2.2)).round().astype(np.uint8))
    return image.resize((width, height), Image.Resampling.NEAREST)


def corner(number: int, size: tuple[int, int], columns: int) -> tuple[int, int]:
    """Return where a picture is on its sheet, below its label."""
    row, column = divmod(number, columns)
    return GAP + column * (size[0] + GAP), GAP + LABEL + row * (size[1] + LABEL + GAP)


def save_sheet(name: str, pictures: dict[str, Image.Image], columns: int = COLUMNS) -> None:
    width, height = next(iter(pictures.values())).size
    pitch = height + LABEL + GAP
    size = (columns * (width + GAP) + GAP, -(-len(pictures) // columns) * pitch + GAP)
    sheet = Image.new("RGB", size, BACKGROUND)
    for number, (label, image) in enumerate(pictures.items()):
        x, y = corner(number, image.size, columns)
        ImageDraw.Draw(sheet).text((x, y - LABEL), label, "#e4e8f0", ImageFont.load_default(16))
        sheet.paste(image, (x, y))
    sheet.save(IMAGES / name, optimize=True)


async def draw_built_in(line: Studio) -> None:
    effects, palettes = {}, {}
    for name in built_in.EFFECTS:
        await line.show(name)
        seconds = SECONDS.get(name, 8)
        effects[f"{name}, {seconds} s"] = await line.film(seconds, FILM_ROWS)
    for name in line.select.options[2:]:
        line.client.select_command(line.select.key, name)
        await line.show("Gradient")
        palettes[name] = await line.film(0, 24)
    line.client.select_command(line.select.key, line.select.options[0])
    save_sheet("effects.png", effects)
    save_sheet("palettes.png", palettes)


async def draw_shipped(line: Studio, matrix: Studio) -> None:
    films, stills = {}, {}
    for name, effect in load_yaml_dict(SHIPPED).items():
        studio = matrix if effect["matrix"] else line
        await studio.show_formula(name, effect["formula"], effect["palette"])
        if studio is matrix:
            stills[name] = await matrix.stills(SIDE)
        else:
            seconds = SECONDS.get(name, 8)
            films[f"{name}, {seconds} s"] = await line.film(seconds, FILM_ROWS)
    save_sheet("formulas.png", films)
    save_sheet("formulas-matrix.png", stills, 2)


async def draw_examples(line: Studio, matrix: Studio) -> None:
    for formula, name in EXAMPLE.findall((ROOT / "docs" / "formulas.md").read_text()):
        studio, effect = matrix if name == "matrix" else line, f"Example {name}"
        first, last = EXAMPLE_INPUTS.get(name, (0, 0))
        await studio.show_formula(effect, formula, EXAMPLE_PALETTES.get(name, "Sunset"), first)
        if studio is matrix:
            image = await matrix.stills(80)
        else:
            frames = []
            for a in np.linspace(first, last, 9)[1:]:
                await line.act("feed_own", name=effect, a=round(a * 65536))
                frames += await line.frames(1, 15)
            image = picture(frames, 360, len(frames))
        image.save(IMAGES / f"formula-{name}.png", optimize=True)


def cut_sprite() -> None:
    """Put a small picture of each effect below the last. A matrix keeps two of its moments."""
    shipped = load_yaml_dict(SHIPPED)
    lines = [name for name, effect in shipped.items() if not effect["matrix"]]
    matrices = [name for name in shipped if name not in lines]
    film, stills = (WIDTH, FILM_ROWS), (4 * SIDE + 3 * GAP // 2, SIDE)
    tiles = {}
    for file, names, size, columns, kept in (
        ("effects.png", built_in.EFFECTS, film, COLUMNS, WIDTH),
        ("formulas.png", lines, film, COLUMNS, WIDTH),
        ("formulas-matrix.png", matrices, stills, 2, 2 * SIDE + GAP // 2),
    ):
        with Image.open(IMAGES / file) as sheet:
            for number, name in enumerate(names):
                x, y = corner(number, size, columns)
                tiles[name] = sheet.resize(
                    TILE, Image.Resampling.BOX, (x, y, x + kept, y + size[1])
                )
    sprite = Image.fromarray(np.vstack([np.asarray(tile) for tile in tiles.values()]))
    SPRITE.parent.mkdir(exist_ok=True)
    sprite.save(SPRITE, quality=88, method=6)
    SPRITE.with_suffix(".json").write_text(json.dumps(list(tiles), indent=2) + "\n")


async def main() -> None:
    async with studio_with(LINE) as line, studio_with(MATRIX) as matrix:
        await draw_built_in(line)
        await draw_shipped(line, matrix)
        await draw_examples(line, matrix)


if __name__ == "__main__":
    if "--sprite" not in sys.argv:
        asyncio.run(main())
    cut_sprite()
