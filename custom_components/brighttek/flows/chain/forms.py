"""The chain's forms, and converting between their fields and its settings."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import voluptuous as vol
from homeassistant.helpers.selector import (
    BooleanSelector,
    Selector,
    SelectSelector,
    TextSelector,
)

from ...leds import catalogue, settings
from ...leds.catalogue import Endless
from ...leds.settings import Chain, SettingError
from ...leds.shape import Shape
from ...leds.table import Feature
from .selectors import Shortened, choice, number, translated, whole

_SETTINGS = {field.name for field in dataclasses.fields(Chain)}
_TRIMS = ("red_trim", "green_trim", "blue_trim")
_CLOCKS = ("bit_clock_pin", "word_clock_pin")
_MEASURED = ("red_ma", "green_ma", "blue_ma")
_FIELDS_OF = {
    Feature.DDP: ("ddp", "ddp_offset"),
    Feature.STREAMS: (
        *("e131", "universe", "artnet", "artnet_universe", "start_channel", "universe_size"),
        *("wled", "wled_offset", "stream_dims"),
    ),
    Feature.I2S: _CLOCKS,
}


def without(schema: vol.Schema, withheld: Collection[Feature]) -> vol.Schema:
    """Return a form without the fields of some features."""
    hidden = [field for feature in withheld for field in _FIELDS_OF.get(feature, ())]
    return vol.Schema({key: kind for key, kind in schema.schema.items() if key not in hidden})


def fields_of(chain: Chain) -> dict[str, Any]:
    """Return what every form shows for a chain."""
    signal = chain.part.signal
    return {
        **chain.to_dict(),
        "pin": str(chain.pin),
        "order": chain.order or chain.part.order,
        "rate_khz": chain.rate_khz or (signal.default_khz if isinstance(signal, Endless) else None),
        **dict(zip(_CLOCKS, map(str, chain.clock_pins), strict=False)),
        "power_pin": None if chain.power_pin is None else str(chain.power_pin),
        **dict(zip(_TRIMS, chain.trim, strict=True)),
        "ddp": chain.ddp_offset is not None,
        "ddp_offset": chain.ddp_offset or 0,
        "e131": chain.universe is not None,
        "universe": chain.universe or 1,
        "artnet": chain.artnet_universe is not None,
        "artnet_universe": chain.artnet_universe or 0,
        "universe_size": str(chain.universe_size),
        "wled": chain.wled_offset is not None,
        "wled_offset": chain.wled_offset or 0,
    }


def basics(pin_list: SelectSelector, withheld: Collection[Feature]) -> vol.Schema:
    """Return the first form.

    Here and elsewhere, a field that starts empty is optional to Home Assistant, which would
    otherwise preselect a list's first entry, and let nobody go back without filling it in.
    """
    parts = choice({part.number: part.label for part in catalogue.PARTS})
    endless = [part.number for part in catalogue.PARTS if isinstance(part.signal, Endless)]
    return vol.Schema(
        {
            vol.Optional("name"): TextSelector(),
            vol.Optional("part_number"): Shortened(
                parts, endless if Feature.ENDLESS in withheld else ()
            ),
            vol.Required("pin"): pin_list,
            vol.Optional("pixels"): number(1, None),
            vol.Required("supply_v", default=Chain.supply_v): number(0, None, "V", 0.1),
            vol.Required("budget_ma", default=Chain.budget_ma): number(
                1, settings.MAX_BUDGET_MA, "mA"
            ),
        }
    )


def with_basics(draft: Chain | None, fields: Mapping[str, Any], new_id: int) -> Chain:
    """Return a draft with the first form's fields. Without a length, it gets the least possible."""
    if "part_number" not in fields:
        raise SettingError("part_number", "not_chosen")
    least = max((zone.last + 1 for zone in draft.zones), default=1) if draft else 1
    if draft and draft.shape != Shape():  # A shape may need every LED.
        least = draft.pixels
    changes = {
        "name": " ".join(fields.get("name", "").split()),
        "part_number": fields["part_number"],
        "pin": int(fields["pin"]),
        "pixels": whole(fields, "pixels") if "pixels" in fields else least,
        "supply_v": fields["supply_v"],
        "budget_ma": whole(fields, "budget_ma"),
    }
    if draft and draft.part_number != fields["part_number"]:
        # What was found out about the old part does not hold for the new one.
        changes |= dict.fromkeys(("order", "rate_khz", *_MEASURED)) | {"clock_pins": ()}
        changes["output"] = "auto" if draft.output == "i2s" else draft.output
    if draft:
        return replace(draft, **changes)
    return Chain(id=new_id, span_budget=True, output="auto", **changes)


def waveform(endless: Endless, pin_list: SelectSelector) -> vol.Schema:
    """Return the form for a part that needs an endless waveform."""
    clocks: dict[vol.Marker, Any] = {vol.Required(name): pin_list for name in _CLOCKS}
    return vol.Schema({**clocks, vol.Required("rate_khz"): number(*endless.rate_khz, "kHz")})


def with_waveform(draft: Chain, fields: Mapping[str, Any]) -> Chain:
    """Return a draft with that form's fields."""
    clock_pins = tuple(int(fields[name]) for name in _CLOCKS)
    return replace(draft, clock_pins=clock_pins, rate_khz=whole(fields, "rate_khz"))


def output(
    is_endless: bool,
    clock_list: SelectSelector,
    power_list: SelectSelector,
    withheld: Collection[Feature],
) -> vol.Schema:
    """Return the form for a chain's output and power switch. An endless part has no choice."""
    sending: dict[vol.Marker, Any] = {
        vol.Required("output"): Shortened(translated("output", settings.OUTPUTS), withheld),
        **{vol.Optional(name): clock_list for name in _CLOCKS},
    }
    schema = vol.Schema(
        {
            **({} if is_endless else sending),
            vol.Optional("power_pin"): power_list,
            vol.Required("power_inverted"): BooleanSelector(),
            vol.Required("wake_ms"): number(0, settings.MAX_WAKE_MS, "ms"),
        }
    )
    return without(schema, withheld)


def with_output(draft: Chain, fields: Mapping[str, Any]) -> Chain:
    """Return a draft with that form's fields."""
    if not draft.bit_ns:
        missing = [name for name in _CLOCKS if name not in fields]
        if len(missing) == 1:
            raise SettingError(missing[0], "needs_clock_pins")
        clock_pins = () if missing else tuple(int(fields[name]) for name in _CLOCKS)
        draft = replace(draft, clock_pins=clock_pins)
    return _with_settings(
        draft,
        fields,
        power_pin=int(fields["power_pin"]) if "power_pin" in fields else None,
        wake_ms=whole(fields, "wake_ms"),
    )


FURTHER = vol.Schema(
    {
        vol.Required("order"): choice({order: order for order in settings.ORDERS}),
        vol.Required("reversed"): BooleanSelector(),
        vol.Optional("span_budget"): BooleanSelector(),
        vol.Required("power_on"): translated("power_on", settings.POWER_ON),
        vol.Required("transition_s"): number(0, settings.MAX_TRANSITION_S, "s", 0.1),
        **{vol.Optional(name): number(0.1, 60, "mA", 0.1) for name in _MEASURED},
    }
)
COLOUR = vol.Schema(
    {
        **{vol.Required(name): number(50, 150, "%") for name in _TRIMS},
        vol.Required("raw"): BooleanSelector(),
        vol.Required("dither"): BooleanSelector(),
    }
)
# Firmware 1.0 knows only these fields.
FIRST_STREAMING = vol.Schema(
    {
        vol.Required("ddp"): BooleanSelector(),
        vol.Required("ddp_offset"): number(0, 1_000_000, "B"),
        vol.Required("e131"): BooleanSelector(),
        vol.Required("universe"): number(1, 63_987),
    }
)
STREAMING = FIRST_STREAMING.extend(
    {
        vol.Optional("artnet"): BooleanSelector(),
        vol.Optional("artnet_universe"): number(0, 32_767),
        vol.Optional("start_channel"): number(1, max(settings.UNIVERSE_SIZES)),
        vol.Optional("universe_size"): choice({str(n): str(n) for n in settings.UNIVERSE_SIZES}),
        vol.Optional("wled"): BooleanSelector(),
        vol.Optional("wled_offset"): number(0, 65_535),
        vol.Optional("stream_wakes"): BooleanSelector(),
        vol.Optional("stream_dims"): BooleanSelector(),
    }
)


def every_field() -> dict[str, tuple[str, Selector[Any]]]:
    """Return the step and the selector of each setting's field, in the order of the forms."""
    no_pins = choice({})
    endless = next(part.signal for part in catalogue.PARTS if isinstance(part.signal, Endless))
    steps = {
        "basics": basics(no_pins, ()),
        "signal": waveform(endless, no_pins),
        "output": output(False, no_pins, no_pins, ()),
        "further": FURTHER,
        "colour": COLOUR,
        "streaming": STREAMING,
    }
    found: dict[str, tuple[str, Selector[Any]]] = {}
    for step, schema in steps.items():
        for field, selector in schema.schema.items():
            found.setdefault(str(field), (step, selector))
    return found


def _with_settings(draft: Chain, fields: Mapping[str, Any], **converted: Any) -> Chain:
    """Return a draft with the `converted` values, and every other field that is a setting."""
    given = {name: value for name, value in fields.items() if name in _SETTINGS}
    return replace(draft, **given | converted)


def with_further(draft: Chain, fields: Mapping[str, Any]) -> Chain:
    """Return a draft with FURTHER's fields. An order that was not touched stays the datasheet's."""
    untouched = not draft.order and fields["order"] == draft.part.order
    order = None if untouched else fields["order"]
    return _with_settings(draft, {**dict.fromkeys(_MEASURED), **fields}, order=order)


def with_colour(draft: Chain, fields: Mapping[str, Any]) -> Chain:
    """Return a draft with COLOUR's fields."""
    return _with_settings(draft, fields, trim=tuple(fields[name] for name in _TRIMS))


def streaming_fields(chain: Chain) -> dict[str, Any]:
    """Return what STREAMING shows. A stream wakes a chain that has taken none so far."""
    return fields_of(chain) | {"stream_wakes": chain.stream_wakes or not chain.takes_streams}


def with_streaming(draft: Chain, given: Mapping[str, Any]) -> Chain:
    """Return a draft with STREAMING's fields. Those that are left out stay as they were shown."""
    fields = {**streaming_fields(draft), **given}
    chain = _with_settings(
        draft,
        given,
        ddp_offset=whole(fields, "ddp_offset") if fields["ddp"] else None,
        universe=whole(fields, "universe") if fields["e131"] else None,
        artnet_universe=whole(fields, "artnet_universe") if fields["artnet"] else None,
        start_channel=whole(fields, "start_channel"),
        universe_size=int(fields["universe_size"]),
        wled_offset=whole(fields, "wled_offset") if fields["wled"] else None,
    )
    return replace(chain, stream_wakes=fields["stream_wakes"] and chain.takes_streams)
