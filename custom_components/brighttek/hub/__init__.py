"""A bridge while its config entry is loaded. Entities, features and dialogs all go through it."""

from .entry_data import address_of, chain_of, readable_chains
from .hub import BrighttekConfigEntry, Hub
from .life_cycle import HubFeature

__all__ = ["BrighttekConfigEntry", "Hub", "HubFeature", "address_of", "chain_of", "readable_chains"]
