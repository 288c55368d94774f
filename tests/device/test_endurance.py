"""Many frames and commands, with reconnects and across the tick counter's wrap, on an ESP32."""

import random

import pytest

from tests.support.firmware import micropython
from tests.support.rig import chain, until

pytestmark = pytest.mark.slow
ROUNDS = 10


@pytest.mark.parametrize(
    ("frames", "commands"),
    [
        (15_000, 300),
        pytest.param(1_000_000, 10_000, marks=[pytest.mark.soak, pytest.mark.timeout(3600)]),
    ],
)
async def test_memory_does_not_grow_and_no_pulse_is_wrong(set_up, figure, frames, commands):
    shelf = chain(zones=[("Left", 0, 19)], budget_ma=500, transition_s=0.5)
    wrap_ms = frames * 8  # The ticks wrap about half way.
    rig = await set_up(
        shelf, chip="esp32", micropython=micropython(32), first_tick_ms=2**30 - wrap_ms
    )
    lights = rig.hass.states.async_entity_ids("light")
    effects = rig.attributes()["effect_list"][:-1]  # The chain and its zone both have these.
    luck = random.Random(1)
    free = []
    for done in range(1, ROUNDS + 1):
        for _ in range(commands // ROUNDS):
            look = {"effect": luck.choice(effects), "rgb_color": list(luck.randbytes(3))}
            action, data = luck.choice([("light.turn_off", {}), *[("light.turn_on", look)] * 4])
            await rig.send(action, luck.choice(lights), **data)
        rig.hub.link.close()
        await until(lambda: not rig.hub.online)
        await rig.reconnected()
        await rig.turn_on(effect="Rainbow")
        await rig.wait(10)
        while rig.strip.frames < frames * done // ROUNDS:
            await rig.wait(10)
        await rig.sync()
        free.append((await rig.bridge.usage()).free_bytes)

    assert rig.bridge.time_s * 1000 > wrap_ms
    assert (rig.bridge.resets, rig.strip.violations, rig.issues) == ([], [], {})
    assert max(free[-3:]) > max(free[1:4]) - 500, free  # The collector may miss some garbage.
    figure(f"{rig.strip.frames} frames, {commands} commands: free bytes {free}")
