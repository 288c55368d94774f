"""Which chains hang on which pins."""

# Every chain needs these, so importing them here keeps them loaded when `switching` is dropped.
from ..output import rmt as rmt
from ..render import meter as meter
from ..render import stack as stack

MAX_CHAINS = 8
