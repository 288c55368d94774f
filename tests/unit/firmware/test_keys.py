"""The entities' keys, which the firmware and the integration work out apart."""

from custom_components.brighttek.const import Kind

from .adapter import entity_keys

LARGEST_ID = 0xFFFFFF
OF_THE_BRIDGE = set(range(10, 16))


def test_the_keys_are_those_that_were_released():
    of_the_chain = {5 * 16 + kind for kind in range(14)}
    of_the_zone = {6 * 16 + kind for kind in (0, 1, 2, 3, 12)}
    assert set(entity_keys([5, 6])) == of_the_chain | of_the_zone | OF_THE_BRIDGE


def test_no_two_entities_share_a_key_and_each_fits_32_bits():
    keys = entity_keys([1, 2, 3], [4], [LARGEST_ID, LARGEST_ID - 1])
    assert len(set(keys)) == len(keys)
    assert 0 < min(keys) < max(keys) < 2**32


def test_the_integration_knows_each_key_of_a_chain():
    keys = set(entity_keys([LARGEST_ID])) - OF_THE_BRIDGE
    assert keys <= {kind.key(LARGEST_ID) for kind in Kind}
