"""The texts above the chain's first form and its menu."""

import math
from collections.abc import Iterable

from ...client import Status
from ...leds.advice import Advice, advise
from ...leds.settings import Chain
from ...leds.table import Table
from ...text.markdown import plain
from ...text.translated import Texts
from .changes import changes, shape_text, zone_text
from .limits import whole_table

_PIXEL_BYTES = 12
_CHAIN_BYTES = 4000  # This allows for a chain, a few zones and the messages that carry them.


def board(texts: Texts, status: Status, table: Table | None) -> str:
    """Return what a bridge's board can and cannot run. Firmware 1.1 gives only its free memory."""
    if table:
        return whole_table(texts, table, status.chip)
    notes = ["board_runs_all" if status.runs_endless else "board_runs_8_bit"]
    room = max(0, (status.spare_bytes or 0) - _CHAIN_BYTES) // _PIXEL_BYTES // 50 * 50
    if status.spare_bytes is not None and not status.psram:
        notes.append("board_room")
    return " ".join(texts.sentence(note, chip=status.chip, pixels=room) for note in notes)


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _warning(texts: Texts, chain: Chain, advice: Advice, shared_ma: int) -> str:
    """Say what supply would do, if the chain's or the bridge's budget allows under half."""
    budget_ma = min(chain.budget_ma, shared_ma or chain.budget_ma)
    half_ma = (advice.white_ma + chain.idle_ma) / 2
    if budget_ma >= round(half_ma, 3):
        return ""
    return texts.sentence(
        "budget_low" if budget_ma == chain.budget_ma else "shared_budget_low",
        budget_ma=budget_ma,
        volts=f"{chain.supply_v:g}",
        amps=f"{math.ceil(round(advice.white_ma / 100, 3)) / 10:g}",
        half_amps=f"{math.ceil(round(half_ma / 100, 3)) / 10:g}",
    )


def _unsaved(texts: Texts, chain: Chain, stored: Chain | None) -> str:
    # A new chain's first form is in the menu's heading, so only the rest is listed.
    first_form = ("id", "name", "part_number", "pin", "pixels", "supply_v", "budget_ma")
    before = stored or Chain(span_budget=True, **{key: getattr(chain, key) for key in first_form})
    lines = _bullets(changes(texts, before, chain))
    heading = "unsaved_chain" if not stored else "unsaved" if chain != stored else "all_saved"
    return f"{texts.sentence(heading)}\n{lines}"


def _notes(texts: Texts, chain: Chain, advice: Advice) -> str:
    part = chain.part
    notes = [
        f"level_shifter_{advice.level_shifter}",
        "resistor" if advice.series_ohms else None,
        "decoupling" if advice.decoupled else None,
        "bulk_capacitor" if advice.bulk_uf else None,
        None if advice.series_ohms or advice.decoupled or advice.bulk_uf else "no_components",
        None if part.order_confirmed or chain.order else "order_unconfirmed",
    ]
    figures = {
        "volts": f"{advice.logic_high_v:g}",
        "ohms": advice.series_ohms,
        "uf": advice.bulk_uf,
    }
    return _bullets(texts.sentence(note, **figures) for note in notes if note)


def menu(
    texts: Texts, chain: Chain, stored: Chain | None, clock_step_ns: int, shared_ma: int
) -> dict[str, str]:
    """Return a draft's figures, zones and changes, and the notes that apply to it."""
    part, advice = chain.part, advise(chain, clock_step_ns)
    zones = ", ".join(zone_text(texts, zone) for zone in chain.zones)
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
        "volts": f"{chain.supply_v:g}",
        "warning": _warning(texts, chain, advice, shared_ma),
        "notes": _notes(texts, chain, advice),
        "shape": shape_text(texts, chain) if chain.shape.to_dict() else "",
        "zones": texts.sentence("zones", zones=zones) if zones else "",
        "unsaved": _unsaved(texts, chain, stored),
    }
