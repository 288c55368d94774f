"""The text above the chain's menu."""

import math

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..leds.advice import advise
from ..leds.settings import Chain
from ..markdown import plain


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
    # Translations cannot choose between sentences, so those wait among the selectors' options.
    texts = await async_get_translations(hass, hass.config.language, "selector", {DOMAIN})
    figures = {
        "volts": f"{advice.logic_high_v:g}",
        "ohms": advice.series_ohms,
        "uf": advice.bulk_uf,
    }
    sentences = (texts[f"component.{DOMAIN}.selector.advice.options.{n}"] for n in notes if n)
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
        "notes": "\n".join(f"- {sentence.format(**figures)}" for sentence in sentences),
    }
