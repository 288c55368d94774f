"""Raising and clearing a bridge's repair issues."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN, PROTOCOL
from ..text.markdown import plain

_FAULTS = ("safe_mode", "damaged", "newer", "storage", "effect", "no_memory", "no_row", "unsaved")
# The fault `not_listed` says which of these a stored chain is running without.
_UNLISTED = ("ddp", "streams", "uart", "i2s")
_CLEARED_BY_RESTART = ("safe_mode", "damaged", "effect")
_PAGE = f"/config/integrations/integration/{DOMAIN}"
_ALL = (*_FAULTS, "protocol", "layout_refused", "pins_missing", "unreadable_chains")
_WARNINGS = ("damaged", "effect", "no_row", "unsaved", "not_listed_uart", "not_listed_i2s")


@callback
def _set(hass: HomeAssistant, entry: ConfigEntry, kind: str, detail: str | None) -> None:
    """Raise an issue, or clear it if there is no detail."""
    issue_id = f"{kind}_{entry.entry_id}"
    if detail is None:
        ir.async_delete_issue(hass, DOMAIN, issue_id)
        return
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"entry_id": entry.entry_id},
        is_fixable=kind in _CLEARED_BY_RESTART,
        severity=ir.IssueSeverity.WARNING if kind in _WARNINGS else ir.IssueSeverity.ERROR,
        translation_key=kind,
        translation_placeholders={
            "bridge": plain(entry.title),
            "detail": plain(detail),
            "page": _PAGE,
        },
    )


@callback
def report_faults(hass: HomeAssistant, entry: ConfigEntry, faults: list[str]) -> None:
    """Mirror what the bridge says is wrong with it."""
    names = {subentry.unique_id: subentry.title for subentry in entry.subentries.values()}
    for kind in _FAULTS:
        details = [fault.partition(":")[2] for fault in faults if fault.partition(":")[0] == kind]
        if kind == "no_memory":
            details = [names.get(chain_id, chain_id) for chain_id in details]
        _set(hass, entry, kind, ", ".join(details) if details else None)
    for feature in _UNLISTED:
        _set(
            hass, entry, f"not_listed_{feature}", "" if f"not_listed:{feature}" in faults else None
        )


@callback
def report_protocol(hass: HomeAssistant, entry: ConfigEntry, protocol: int) -> None:
    """Say so if the firmware speaks another protocol."""
    _set(hass, entry, "protocol", None if protocol == PROTOCOL else str(protocol))


@callback
def report_layout(
    hass: HomeAssistant, entry: ConfigEntry, refused: bool, stranded: list[str]
) -> None:
    """Say so if the bridge is not running all of its chains."""
    _set(hass, entry, "layout_refused", "" if refused else None)
    _set(hass, entry, "pins_missing", ", ".join(stranded) or None)


@callback
def report_unreadable_chains(hass: HomeAssistant, entry: ConfigEntry, names: list[str]) -> None:
    """Say so if the settings of some chains cannot be read."""
    _set(hass, entry, "unreadable_chains", ", ".join(names) if names else None)


@callback
def report_feature(hass: HomeAssistant, entry: ConfigEntry, name: str, *, has_failed: bool) -> None:
    """Say what is lost if a feature has failed."""
    _set(hass, entry, f"{name}_failed", "" if has_failed else None)


@callback
def clear(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Drop the issues of a bridge that was removed."""
    for kind in (*_ALL, *(f"not_listed_{feature}" for feature in _UNLISTED)):
        _set(hass, entry, kind, None)
