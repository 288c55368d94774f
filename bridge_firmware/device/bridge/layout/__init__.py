"""Which chains hang on which pins."""

# What every chain is made of. `switching` is dropped after each use, and these stay.
from ..output import rmt as rmt
from ..render import meter as meter
from ..render import stack as stack

MAX_CHAINS = 8
