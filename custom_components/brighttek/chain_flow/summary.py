"""The texts above the chain's first form and its menu."""

import math
from collections.abc import Iterable

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..bridge import Status
from ..const import DOMAIN
from ..leds.advice import advise
from ..leds.settings import Chain
from ..markdown import plain

_PIXEL_BYTES = 12
_CHAIN_BYTES = 4000  # for a chain, a few zones and sending them


async def _sentences(hass: HomeAssistant, names: Iterable[str], **figures: object) -> list[str]:
    # Translations cannot choose between sentences, so those wait among the selectors' options.
    texts = await async_get_translations(hass, hass.config.language, "selector", {DOMAIN})
    prefix = f"component.{DOMAIN}.selector.advice.options"
    return [texts[f"{prefix}.{name}"].format(**figures) for name in names]


async def board(hass: HomeAssistant, status: Status) -> str:
    """Return what a bridge's board can and cannot run."""
    notes = ["board_runs_all" if status.runs_endless else "board_runs_8_bit"]
    room = max(0, (status.spare_bytes or 0) - _CHAIN_BYTES) // _PIXEL_BYTES // 50 * 50
    if status.spare_bytes is not None and not status.psram:
        notes.append("board_room")
    return " ".join(await _sentences(hass, notes, chip=status.chip, pixels=room))


async def placeholders(hass: HomeAssistant, chain: Chain, clock_step_ns: int) -> dict[str, str]:
    """Return a chain's figures, and the notes that apply to it."""
    part, advice = chain.part, advise(chain, clock_step_ns)
    notes = [
        f"level_shifter_{advice.level_shifter}",
        "resistor" if advice.series_ohms else None,
        "decoupling" if advice.decoupled else None,
        "bulk_capacitor" if advice.bulk_uf else None,
        None if advice.series_ohms or advice.decoupled or advice.bulk_uf else "no_components",
        None if part.order_confirmed or chain.order else "order_unconfirmed",
    ]
    sentences = await _sentences(
        hass,
        filter(None, notes),
        volts=f"{advice.logic_high_v:g}",
        ohms=advice.series_ohms,
        uf=advice.bulk_uf,
    )
    return {
        "name": plain(chain.name),
        "pixels": str(chain.pixels),
        "part": part.number,
        "pin": str(chain.pin),
        "order": chain.order or part.order,
        "white_ma": str(math.ceil(round(advice.white_ma, 3))),
        "budget_ma": str(chain.budget_ma),
        "share": str(math.floor(100 * advice.budget_share)),
        "wire_fps": str(math.floor(advice.wire_fps)),
        "notes": "\n".join(f"- {sentence}" for sentence in sentences),
    }
