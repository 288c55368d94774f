"""The bytecode that small boards run draws what the effects' machine code does."""

import random

from custom_components.brighttek.features.library import built_in
from tests.support.firmware import run_script


def test_bytecode_draws_the_same_pixels_and_allocates_nothing_for_each(tmp_path):
    chance = random.Random(1)
    cases = [
        (pixels, time, amount)
        for pixels in (1, 60, 2048)
        for time in (0, chance.randrange(10**6), chance.randrange(2**28), 2**28 - 1)
        for amount in (0, chance.randrange(256), 255)
    ]
    results = run_script(tmp_path, "plain_effects.py", cases, 32)
    assert {name for name, (same, _) in results.items() if same} == set(built_in.EFFECTS)
    assert {name: size for name, (_, size) in results.items() if size > 600} == {}
