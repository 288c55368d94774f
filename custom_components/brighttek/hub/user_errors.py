"""Telling the user why a bridge cannot do what was asked."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..client import Action, BridgeError, RefusedError
from ..const import DOMAIN, LOGGER
from ..leds.table import Feature
from .hub import Hub


@contextmanager
def translated_errors() -> Iterator[None]:
    """Turn a failed call to the bridge into an error for the user."""
    try:
        yield
    except BridgeError as error:
        reason = error.reason
        if isinstance(error, RefusedError):
            if error.code == "not_listed":  # The layout changed while the call was on its way.
                raise HomeAssistantError(
                    translation_domain=DOMAIN,
                    translation_key=error.code,
                    translation_placeholders={"feature": error.detail},
                ) from error
            LOGGER.warning("A bridge refused a call: %s", error)
            if error.code in ("no_memory", "storage", "too_many_own"):
                reason = error.code
        raise HomeAssistantError(translation_domain=DOMAIN, translation_key=reason) from error


def require_action(hub: Hub, action: Action) -> None:
    """Raise an error unless the bridge is connected, and its firmware has an action."""
    with translated_errors():
        if not hub.link.offers(action):
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="older_firmware",
                translation_placeholders={"bridge": hub.entry.title},
            )


def not_listed(hubs: Iterable[Hub], feature: Feature) -> ServiceValidationError:
    """Return the error for small boards that lack a feature with the chains that they run."""
    bridges = ", ".join(dict.fromkeys(hub.entry.title for hub in hubs))
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"not_listed_{feature}",
        translation_placeholders={"bridge": bridges},
    )


def require_feature(hub: Hub, feature: Feature) -> None:
    """Raise an error if a small board lacks a feature with the chains that it runs."""
    if not hub.has(feature):
        raise not_listed([hub], feature)
