"""Changing over to other chains: wholly, or not at all."""

import gc
import json
from time import ticks_ms

from micropython import const

from .. import effects
from ..board import chip
from ..lights import restoring
from ..lights.chain import Chain
from ..output.rmt import Rmt
from ..refusal import Refusal
from ..render.meter import Meter
from ..render.stack import Stack
from ..small import features, heap
from ..small.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
    from typing import Any

    from ..lights.light import Light
    from .plans import Plan
    from .running import Layout

_ENDLESS_SECTORS = const(40)  # These are erased ahead, for the saves while an endless chain is lit.


def run_stored(
    layout: "Layout", plans: "list[Plan]", adjust: "Callable[[Chain], None] | None"
) -> "Iterator[None]":
    """Run as many stored chains as fit. `adjust` may change each before it shows anything."""
    header = layout.store.header or {"budget_ma": 0}
    yield from _switch(layout, header, layout.store.records(), plans, adjust, {})
    _take_as_stored(layout, plans)


def _storing() -> "Any":
    # It is imported for each use, so that the chains can have its memory.
    from ..board import storing

    return storing


def _used_up(lines: "list[str]") -> "Iterator[str]":
    """Yield the lines, and take each out of the list so that its memory is freed."""
    while lines:
        yield lines.pop(0)


def change(
    layout: "Layout", header: "dict[str, Any]", lines: "list[str]", plans: "list[Plan]", keep: bool
) -> "Generator[None, None, bool]":
    """Run an admitted layout, and store it if `keep`. Returns whether it runs.

    It returns False if a small board has no room for it until it restarts. A layout to `keep` is
    stored even so. After that or a Refusal, only chains of the former stored layout still run.
    """
    is_prepared = False
    # Storing the layout that is on trial builds no chain.
    builds = not all(plan.kept(layout.chains) for plan in plans)
    try:
        # The chains that are rebuilt read their states back from the journal.
        yield from layout.save_states()
        if keep:
            yield from _storing().prepare(layout.store, header, lines)
            is_prepared = True
            drop_late_modules()
        unsaved = restoring.changes_on_trial(layout.chains)
        yield from _switch(layout, header, _used_up(lines), plans, None, unsaved)
        if builds:
            spare = (yield from heap.reclaim_twice()) - plans[0].reserve_bytes(plans, keep)
            if spare < 0 or heap.has_outgrown():
                raise Refusal("no_memory", str(max(0, -spare)))
        if keep:
            yield
            yield from _storing().commit(layout.store, header)
            _take_as_stored(layout, plans)
        for chain in layout.chains:
            chain.is_on_trial = chain.checksum not in layout.stored
            if chain.was_changed:
                layout.saved.changed()  # What a trial held back may be saved now.
        return True
    except Refusal as refusal:
        failure = refusal
    except MemoryError:
        failure = Refusal("no_memory", "0")
    # Going back needs the memory that the new chains have taken.
    lines.clear()
    plans.clear()
    layout.on_chains([])
    kept = [chain for chain in layout.chains if chain.checksum in layout.stored]
    while _stop_one(layout, kept, plans):
        yield
    if failure.args[0] in ("no_memory", "no_ring") and is_prepared == keep and not chip.HAS_PSRAM:
        # The table says that it fits, so it will once a restart has cleared the heap.
        if keep:
            yield from _storing().commit(layout.store, header)
        return False
    if keep:
        _storing().discard(layout.store)
    raise failure


def _take_as_stored(layout: "Layout", plans: "list[Plan]") -> None:
    """Report the chains that were left out, and say what the journal has to hold."""
    layout.stored = [plan.checksum for plan in plans]
    layout.left_out = [plan.checksum for plan in plans if not plan.fits]
    for fault in [fault for fault in layout.faults if fault.startswith("no_memory:")]:
        layout.faults.discard(fault)
    layout.faults.update(["no_memory:%d" % plan.ids[0] for plan in plans if not plan.fits])
    if layout.store.good:
        restoring.keep_only(layout.journal, [light_id for plan in plans for light_id in plan.ids])
    value_bytes = sum(plan.length * 25 // 4 + 80 * len(plan.ids) for plan in plans)
    endless = any(plan.ring_bytes and plan.fits for plan in plans)
    layout.journal.reserve(value_bytes, _ENDLESS_SECTORS if endless else 0)


def _switch(
    layout: "Layout",
    header: "dict[str, Any]",
    lines: "Iterable[str]",
    plans: "list[Plan]",
    adjust: "Callable[[Chain], None] | None",
    unsaved: "dict[int, bytes]",
) -> "Iterator[None]":
    """Stop the chains that the plans do not keep, and start the new ones together."""
    result = [plan.kept(layout.chains) for plan in plans]
    # A chain that is rebuilt keeps its count of energy, and the current that its LEDs still draw.
    meters = {chain.base.id: chain.meter for chain in layout.chains}
    drawn = {chain.pins[0]: chain.stack.limiter.drawn_ua() for chain in layout.chains}
    layout.on_chains([])
    try:
        while _stop_one(layout, result, plans):
            yield
        for i, line in enumerate(lines):
            if plans[i].fits and not result[i]:
                gc.collect()
                yield
                chain = yield from _build(layout, line, plans[i], result, adjust, unsaved)
                result[i] = chain
                if chain:
                    chain.stack.limiter.inherit(drawn.get(chain.pins[0], 0))
                    chain.meter.carry_on(meters.get(chain.base.id))
        _start(layout, [chain for chain in result if chain], header["budget_ma"])
    except (MemoryError, OSError) as error:
        for chain in result:
            if chain and chain not in layout.chains:
                chain.output.close(False)
        raise Refusal("no_memory" if isinstance(error, MemoryError) else "no_ring", "0")
    finally:
        heap.reusable.clear()


def _hand_on(used: bytearray) -> None:
    """Clear a stopped chain's buffer, and offer it to the chain that replaces it."""
    view = memoryview(used)
    view[0], cleared = 0, 1
    while cleared < len(used):
        view[cleared : 2 * cleared] = view[: min(cleared, len(used) - cleared)]
        cleared *= 2
    heap.reusable.append(used)


def _stop_one(layout: "Layout", kept: "Sequence[Chain | None]", plans: "list[Plan]") -> bool:
    """Stop a chain that is not kept, if there is one. LEDs that no chain takes over go dark."""
    for chain in layout.chains:
        if chain not in kept:
            layout.chains.remove(chain)
            layout.outputs.running.remove(chain.output)
            if chain.stack.share:
                chain.stack.share.retire()
            pin, pixels = chain.pins[0], chain.stack.limiter.end // 3
            covered = any(p.fits and p.pin == pin and p.pixels >= pixels for p in plans)
            chain.output.close(not covered)
            if any(plan.has_buffers_like(chain) for plan in plans):
                for used in (chain.stack.frame, chain.stack.before, chain.stack.wire):
                    if used:
                        _hand_on(used)
            return True
    return False


def _shaped_stack(profile: "dict[str, Any]") -> "Any":
    from .shapes import shaped_stack

    return shaped_stack(profile)


def _within_table(profile: "dict[str, Any]", plan: "Plan") -> "dict[str, Any]":
    """Return a profile without the streams that this board's row does not run."""
    for feature in plan.features:
        if features.has(feature):
            features.use(feature)
        elif feature == "ddp":
            profile["ddp_offset"] = -1
        elif feature == "streams":
            profile["universe"] = 0
            profile["stream"] = {"wakes": profile.get("stream", {}).get("wakes")}
    return profile


def _prepare(chain: Chain, light: "Light") -> None:
    """Do the slow part of showing a restored light, so that showing them all stalls no ring."""
    if light.own and light.on:
        layer = chain.layer(light)
        layer.drawn = True
        chain.stack.choose(layer, effects.find(light.effect), light.palette, None)


def _build(
    layout: "Layout",
    line: str,
    plan: "Plan",
    others: "list[Chain | None]",
    adjust: "Callable[[Chain], None] | None",
    unsaved: "dict[int, bytes]",
) -> "Any":
    """Return a chain with its saved states, or None if it is optional and has no room after all."""
    try:
        profile = _within_table(json.loads(line), plan)
        if "shape" in profile:
            stack = yield from _shaped_stack(profile)
        else:
            stack = Stack(profile, ticks_ms())
        chain = Chain(profile, plan.checksum, stack)
        chain.heap_bytes, chain.stream_bytes = plan.heap_bytes, plan.stream_bytes
        chain.meter = Meter(profile["supply_mv"])
        if not (yield from restoring.restore(layout.journal, chain, unsaved)) and not plan.optional:
            raise MemoryError
        if adjust:
            adjust(chain)
        for light in chain.lights:
            _prepare(chain, light)
            yield
        chain.show(0, ticks_ms())
        chain.on_change = layout.changed
        if plan.ring_bytes:
            from ..output.i2s import Endless

            used = [other.output.unit for other in others if other]
            chain.output = Endless(profile, chain.stack, 1 if 0 in used else 0, plan.ring_bytes)
        else:
            chain.output = Rmt(profile, chain.stack)
        return chain
    except (MemoryError, OSError):
        if not plan.optional:
            raise
    plan.fits = False
    return None


def _start(layout: "Layout", chains: "list[Chain]", budget_ma: int) -> None:
    """Start the chains. All that can fail comes first, so that a failure starts none of them."""
    shares: list[Any] = [None] * len(chains)
    if budget_ma:
        from ..render.supply import Share, Supply

        for i, chain in enumerate(chains):
            stack = chain.stack
            shares[i] = stack.share or Share(stack.limiter, chain.output, stack.touch, ticks_ms())
    layout.on_chains(chains)
    if budget_ma:
        Supply(shares[:], budget_ma)
    layout.chains = chains
    layout.outputs.running = [chain.output for chain in chains]
    for chain, share in zip(chains, shares):
        chain.stack.share = share
        chain.stack.touch(ticks_ms())
    # At boot the collector still runs every 2 kB, which a ring would not outlast.
    heap.collect_early()
