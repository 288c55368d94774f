"""The rows of `table.py` for a C3 and an S3."""

C3_ROWS = (
    (300, 2, 4, "painting signals wipes palettes shapes formulas"),
    (300, 2, 4, "painting signals wipes palettes shapes uart"),
    (300, 2, 4, "painting signals palettes ddp"),
    (300, 2, 4, "painting palettes shapes ddp"),
    (600, 2, 2, "painting ddp streams"),
    (1024, 2, 4, "painting signals wipes"),
    (1800, 2, 4, "signals ddp"),
    (2400, 2, 0, "signals"),
    (600, 4, 12, "signals"),
)
# The S3 has more of ESP-IDF's heap than the C3, and as much of Python's.
S3_ROWS = C3_ROWS + (
    (300, 2, 4, "painting signals wipes palettes shapes i2s"),
    (120, 2, 0, "endless"),
    (300, 1, 0, "endless"),
)
