"""Reading a bridge's address and its chains from its config entry."""

import contextlib
import functools

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_HOST, CONF_PORT

from ..client import Address
from ..leds import profile
from ..leds.settings import MAX_NAME_BYTES, Chain
from ..leds.timing import TimingError
from ..storage.reading import Reading

_USUAL_CLOCK_STEP_NS = 25


def address_of(entry: ConfigEntry) -> Address:
    """Return where an entry's bridge is."""
    return Address(entry.data[CONF_HOST], entry.data[CONF_PORT])


@functools.lru_cache(maxsize=64)
def _check_usable(chain: Chain) -> None:
    # Whether the timing can be met depends on the bridge's clock, which is not known here.
    with contextlib.suppress(TimingError):
        profile.layout([chain], 0, _USUAL_CLOCK_STEP_NS)


def chain_of(subentry: ConfigSubentry) -> Chain:
    """Return a subentry's chain. Raises ValueError if its data is damaged.

    The chain's name is the subentry's title, which Home Assistant lets users change.
    """
    name = subentry.title.encode(errors="replace")[:MAX_NAME_BYTES].decode(errors="ignore")
    try:
        untyped = Chain.from_dict({**subentry.data, "name": name or subentry.data["name"]})
        chain = Reading().typed(Chain, untyped.to_dict())
        _check_usable(chain)
    except (ArithmeticError, AttributeError, LookupError, TypeError) as error:
        raise ValueError("The chain's settings cannot be used") from error
    return chain


def readable_chains(entry: ConfigEntry) -> dict[str, Chain]:
    """Return an entry's chains by their subentries' ids, without those that are damaged."""
    chains = {}
    for subentry_id, subentry in entry.subentries.items():
        with contextlib.suppress(ValueError):
            chains[subentry_id] = chain_of(subentry)
    return chains
