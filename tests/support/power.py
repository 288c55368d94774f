"""Cutting the power at each write to the flash in turn."""

import itertools


async def disarm(bridge):
    """Call off a cut that has not come, and wait for the bridge if it has."""
    while not await bridge.order("cut_power_after", -1):
        pass


async def cuts(bridge, steps=None):
    """Have the power fail in the first program or erase, then the second, …, up to the last."""
    for step in steps or itertools.count():
        await bridge.advance(35)  # After this, the boot counts as a good one.
        resets = bridge.resets.count("power")
        await bridge.order("cut_power_after", step)
        yield step
        await disarm(bridge)
        if bridge.resets.count("power") == resets:
            assert step > 1
            return
