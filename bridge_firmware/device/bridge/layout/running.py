"""The chains that are running, and changing over to others: wholly or not at all."""

import gc
import json
from time import ticks_ms

from ..board import chip
from ..board.storage import Store
from ..lights.chain import Chain
from ..lights.meter import Meter
from ..output.rmt import Rmt
from ..refusal import Refusal
from .checks import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from ..lights.light import Light
    from ..lights.memory import Memory
    from .checks import Plan


class Layout:
    def __init__(self, memory: "Memory", faults: "set[str]") -> None:
        self.store = Store("layout", faults)
        self.memory = memory
        self.chains: list[Chain] = []
        self.meters: dict[int, Meter] = {}

    def find(self, light_id: int) -> "tuple[Chain, Light] | None":
        for chain in self.chains:
            for light in chain.lights:
                if light.id == light_id:
                    return chain, light
        return None

    def run_stored(self, adjust: "Callable[[Chain], None] | None" = None) -> "Iterator[None]":
        header = self.store.header or {"budget_ma": 0}
        plans = yield from check(header, self.store.records())
        yield from self._switch(header, self.store.records(), plans, adjust)

    def change(self, header: "dict[str, Any]", lines: "list[str]", keep: bool) -> "Iterator[None]":
        """Run a layout, and store it if `keep`. After a Refusal the stored one is running."""
        plans = yield from check(header, lines)
        self._check_memory(plans, sum(map(len, lines)))
        yield from self.memory.save(self.chains)  # the chains that are rebuilt read it back
        if keep:
            yield from self.store.prepare(header, lines)
        try:
            yield from self._switch(header, lines, plans, None)
            spare = chip.spare_bytes() + sum(map(len, lines))
            if spare < 0:
                raise Refusal("no_memory", str(-spare))
            if keep:
                yield
                yield from self.store.commit(header)
            return
        except Refusal as refusal:
            failure = refusal
        lines.clear()
        self.store.discard()
        yield from self.run_stored()
        raise failure

    def _kept(self, plan: "Plan") -> "Chain | None":
        for chain in self.chains:
            if chain.checksum == plan.checksum and chain.output.ring_bytes >= plan.ring_bytes:
                return chain
        return None

    def _check_memory(self, plans: "list[Plan]", staged_bytes: int) -> None:
        """Refuse what clearly cannot fit, before anything is stopped to make room."""
        heap = chip.spare_bytes() + staged_bytes
        dma = chip.dma_bytes()
        for chain in self.chains:
            heap += 9 * chain.pixels + len(chain.wire) + len(chain.canvas)
            dma += chain.output.ring_bytes
        for plan in plans:
            kept = self._kept(plan)
            heap -= plan.heap_bytes
            dma -= kept.output.ring_bytes if kept else plan.ring_bytes
        if heap < 0:
            raise Refusal("no_memory", str(-heap))
        if dma < 0 and any(plan.ring_bytes and not self._kept(plan) for plan in plans):
            raise Refusal("no_ring", str(-dma))

    def _switch(
        self,
        header: "dict[str, Any]",
        lines: "Iterable[str]",
        plans: "list[Plan]",
        adjust: "Callable[[Chain], None] | None",
    ) -> "Iterator[None]":
        """Stop the chains that the plans do not keep, and start the new ones together."""
        result = [self._kept(plan) for plan in plans]
        drawn = {chain.pin: chain.limiter.drawn_ua() for chain in self.chains}
        while self._stop_one(result, plans):
            yield
        built: list[Chain] = []
        try:
            for i, line in enumerate(lines):
                if not result[i]:
                    gc.collect()
                    yield
                    result[i] = chain = self._build(json.loads(line), plans[i], built)
                    built.append(chain)
                    chain.limiter.inherit(drawn.get(chain.pin, 0))
                    yield from self.memory.restore(chain)
                    if adjust:
                        adjust(chain)
                    for light in chain.lights:
                        chain.show(light, 0, ticks_ms())
                        yield
        except (MemoryError, OSError) as error:
            for chain in built:
                chain.output.close()
            raise Refusal("no_memory" if isinstance(error, MemoryError) else "no_ring", "0")

        self.chains = [chain for chain in result if chain]
        self.meters = {chain.base.id: chain.meter for chain in self.chains}
        supply = None
        if header["budget_ma"]:
            from ..render.supply import Supply

            supply = Supply(self.chains, header["budget_ma"])
        for chain in self.chains:
            chain.supply = supply
            chain.touch(ticks_ms())
        # No yield here: at boot, no ring may start while the collector still runs every 2 kB.

    def _stop_one(self, kept: "list[Chain | None]", plans: "list[Plan]") -> bool:
        """Stop a chain that is not kept, if there is one. LEDs that no chain takes over go dark."""
        for chain in self.chains:
            if chain not in kept:
                self.chains.remove(chain)
                if chain.supply:
                    chain.supply.retire(chain)
                covered = any(p.pin == chain.pin and p.pixels >= chain.pixels for p in plans)
                chain.output.close(None if covered else chain.wire)
                return True
        return False

    def _build(self, profile: "dict[str, Any]", plan: "Plan", built: "list[Chain]") -> Chain:
        chain = Chain(profile, plan.checksum, ticks_ms())
        chain.meter = self.meters.get(chain.base.id) or Meter()
        chain.meter.supply_mv = profile["supply_mv"]
        chain.meter.settle_ms = 1
        if plan.ring_bytes:
            from ..output.i2s import Stream

            used = [other.output.unit for other in self.chains + built]
            chain.output = Stream(profile, 1 if 0 in used else 0, plan.ring_bytes, len(chain.wire))
        else:
            chain.output = Rmt(profile)
        return chain
