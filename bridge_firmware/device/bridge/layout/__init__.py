"""Which chains hang on which pins."""
