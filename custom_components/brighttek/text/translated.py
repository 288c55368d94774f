"""Translated text that we put together ourselves, because a translation cannot choose or repeat."""

from typing import Self

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN, SUBENTRY_CHAIN


class Texts:
    """The integration's texts, in Home Assistant's language."""

    def __init__(self, texts: dict[str, str]) -> None:
        self._texts = texts

    @classmethod
    async def load(cls, hass: HomeAssistant) -> Self:
        """Read them."""
        texts: dict[str, str] = {}
        for category in ("selector", "config_subentries", "exceptions"):
            texts |= await async_get_translations(hass, hass.config.language, category, {DOMAIN})
        return cls(texts)

    def option(self, selector: str, name: str) -> str:
        """Return the label of a selector's option."""
        return self._texts[f"component.{DOMAIN}.selector.{selector}.options.{name}"]

    def sentence(self, key: str, /, **figures: object) -> str:
        """Return a sentence. The format has no place for those but among a selector's options."""
        return self.option("advice", key).format(**figures)

    def message(self, error: HomeAssistantError) -> str:
        """Return what an action would say of one of our errors, for a dialog to show."""
        text = self._texts[f"component.{DOMAIN}.exceptions.{error.translation_key}.message"]
        return text.format(**error.translation_placeholders or {})

    def label(self, step: str, field: str) -> str:
        """Return the label of a field in the chain's dialog."""
        steps = f"component.{DOMAIN}.config_subentries.{SUBENTRY_CHAIN}.step"
        return self._texts[f"{steps}.{step}.data.{field}"]
