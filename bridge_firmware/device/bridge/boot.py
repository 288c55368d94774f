"""The first job: mending files, and starting the lights as they were."""

import os
import sys

import machine

from .board.health import DARK_AFTER, IDLE_AFTER
from .small import heap
from .small.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .board.health import Health
    from .board.storage import Store
    from .layout.running import Layout
    from .lights.chain import Chain


def _has_states_file() -> bool:
    return any(name.startswith("states") for name in os.listdir("data"))


def _mend(store: "Store") -> "Iterator[None]":
    """Write a damaged file anew from its good copy."""
    if "damaged:" + store.name in store.faults and store.good:
        from .board import storing

        yield from storing.try_save(store, store.header, store.records())


def _give_up_opening_files() -> None:
    from .small.start_up import give_up_opening_files

    give_up_opening_files()


def _power_on(layout: "Layout", chain: "Chain") -> None:
    """Apply the chain's power-on setting, unless the reset came from software or the watchdog."""
    wanted = chain.power_on if machine.reset_cause() == machine.PWRON_RESET else "last"
    if "safe_mode" in layout.faults:
        wanted = "off"
    if wanted != "last":
        # Otherwise a restart would bring back the states from before the power cut.
        layout.saved.changed()
        for light in chain.lights:
            light.own = light.was_on = False
            light.on = wanted == "on"


def _plan(layout: "Layout") -> "Any":
    from .layout.planning import plan_stored

    return plan_stored(layout, False)


def _run_stored(layout: "Layout") -> "Iterator[None]":
    plans = yield from _plan(layout)
    drop_late_modules()
    from .layout import switching

    yield from switching.run_stored(layout, plans, lambda chain: _power_on(layout, chain))


def _start_chains(layout: "Layout") -> "Iterator[None]":
    """Start the stored chains, and erase ahead while even an always-lit 2020 is still dark."""
    yield from _run_stored(layout)
    drop_late_modules()
    yield from layout.make_room()


def start_lights(layout: "Layout", health: "Health", stores: "list[Store]") -> "Iterator[None]":
    try:
        for store in stores:
            yield from _mend(store)
        if _has_states_file():
            from .lights import states_file

            yield from states_file.move(layout.journal, health.on_probation)
        _give_up_opening_files()
        yield from layout.make_room()
        if layout.store.good:
            yield from health.count_boot()
        if health.failed_boots >= DARK_AFTER:
            layout.faults.add("safe_mode")
        if health.failed_boots < IDLE_AFTER:
            yield from layout.outputs.hushed(_start_chains(layout))
    except Exception as error:
        sys.print_exception(error)
        layout.faults.add("safe_mode")
    if not layout.chains:
        heap.collect_early()


def keep_firmware(health: "Health", faults: "set[str]") -> "Iterator[None]":
    """End new firmware's probation, now that a client with the key has got through to it."""
    if health.on_probation:
        os.rename("trying.json", "slot.json")
        health.on_probation = False
        yield
        if _has_states_file() and not faults & {"storage", "newer:states"}:
            from .lights import states_file

            states_file.remove()
