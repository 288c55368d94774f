"""Which chains hang on which pins."""

MAX_CHAINS = 8
