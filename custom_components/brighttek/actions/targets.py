"""Which of a call's lights an action goes to."""

from collections.abc import Sequence

from ..entity import ChainLight


def without_covered_zones(lights: Sequence[ChainLight]) -> list[ChainLight]:
    """Drop the zones whose chain is in the same call, as it is through a device or an area."""
    targets = {(light.hub.mac, light.light_id) for light in lights}
    return [
        light
        for light in lights
        if light.light_id == light.chain.id or (light.hub.mac, light.chain.id) not in targets
    ]
