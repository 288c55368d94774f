"""A chain's last frames as a value change dump, for PulseView and sigrok."""

from __future__ import annotations

import numpy as np

from .leds import Strip

# Readers turn a dump into one sample a nanosecond, so seconds of idling would take gigabytes.
_LONGEST_LOW_NS = 2_000_000
_HEADER = """$comment Lows of more than 2 ms are shortened to 2 ms. $end
$timescale 1 ns $end
$scope module chain $end
$var wire 1 ! din $end
$upscope $end
$enddefinitions $end
#0
0!
"""


def dump(strip: Strip) -> str:
    bursts = list(strip.recent)
    low_since_ns = bursts.pop(0).end_ns if len(bursts) > 3 else float("-inf")
    lines = [_HEADER]
    time_ns = 0.0
    for burst in bursts:
        steps = np.empty(2 * len(burst.wave.highs_ns))
        steps[0] = min(burst.start_ns - low_since_ns, _LONGEST_LOW_NS)
        steps[1::2] = burst.wave.highs_ns
        steps[2::2] = burst.wave.lows_ns
        edges = time_ns + np.cumsum(steps)
        lines += [f"#{rise:.0f}\n1!\n#{fall:.0f}\n0!\n" for rise, fall in edges.reshape(-1, 2)]
        time_ns, low_since_ns = edges[-1], burst.end_ns
    after_ns = min(strip.quiet_until_ns - low_since_ns, _LONGEST_LOW_NS)
    return "".join(lines) + f"#{time_ns + after_ns:.0f}\n"
