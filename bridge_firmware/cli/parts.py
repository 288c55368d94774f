"""`brighttek parts`."""

from __future__ import annotations

from argparse import Namespace

from .errors import CommandError
from .integration import catalogue, timing

_CLOCK_STEP_NS = 25


def run(options: Namespace) -> None:
    try:
        parts = [catalogue.find(options.part)] if options.part else list(catalogue.PARTS)
    except ValueError as error:
        raise CommandError(str(error)) from None
    rows = [
        ["Part", "Package", "Bits", "Order", "Signal", "Reset", "mA R/G/B", "Idle mA", "Supply"]
    ]
    for part in parts:
        if isinstance(part.signal, catalogue.Endless):
            signal = "endless, {}–{} kHz".format(*part.signal.rate_khz)
        else:
            signal = "0: {}/{}, 1: {}/{} ns".format(*timing.pulses_ns(part, _CLOCK_STEP_NS))
        order = part.order + ("" if part.order_confirmed else "?")
        currents = "/".join(f"{ma:g}" for ma in part.channel_ma)
        rows.append([part.number, part.package, str(part.bits), order, signal])
        rows[-1] += [f"{timing.reset_us(part)} µs", currents, f"{part.idle_ma:g}"]
        rows[-1] += ["{:g}–{:g} V".format(*part.supply_v)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    if not all(part.order_confirmed for part in parts):
        print("? The datasheet leaves the order open; Home Assistant's colour check finds it.")
