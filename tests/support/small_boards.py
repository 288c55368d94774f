"""What the tests of boards without PSRAM share."""

import logging

from tests.support import firmware

SMALL = {"chip": "esp32", "micropython": firmware.micropython(32)}
FULL_AND_BARE = (60, 1, 1, "formulas palettes painting wipes signals"), (100, 1, 1, "")
ZONES = [(name, 10 * i, 10 * i + 9) for i, name in enumerate("ABCD")]


def warnings(caplog):
    ours = (record for record in caplog.records if "components.brighttek" in record.name)
    return [record.getMessage() for record in ours if record.levelno >= logging.WARNING]


def with_rows(*rows):
    """Return firmware whose table has other rows, for cases that must not depend on the real."""
    first = "if chip.NAME in ("
    return firmware.patched("small/table", first, f"return {rows!r}\n    {first}", 32)


def change(rig, **settings):
    """Change the first chain past the dialog, as restoring a backup does."""
    subentry = next(iter(rig.entry.subentries.values()))
    data = {**subentry.data, **settings}
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=data)
