"""The rows of `table.py` for a plain ESP32."""

ESP32_ROWS = (
    (300, 1, 0, "painting signals wipes palettes formulas"),
    (150, 1, 2, "painting signals wipes palettes formulas"),
    (150, 2, 0, "painting signals wipes palettes formulas"),
    (300, 1, 2, "signals wipes palettes formulas"),
    (256, 1, 0, "painting signals palettes formulas shapes"),
    (300, 2, 2, "painting signals wipes palettes"),
    (300, 1, 2, "painting signals palettes ddp"),
    (300, 1, 0, "painting shapes ddp"),
    (300, 1, 0, "painting ddp streams"),
    (300, 2, 0, "painting signals wipes uart"),
    (600, 1, 2, "painting signals wipes"),
    (600, 2, 2, "signals ddp"),
    (800, 1, 0, "painting signals"),
    (1024, 1, 0, "painting signals cuts"),
    (1024, 1, 4, "signals"),
    (1024, 1, 0, "signals ddp"),
    (1024, 1, 4, "signals ddp cuts"),
    (1200, 2, 0, ""),
    (300, 4, 4, "signals"),
    (300, 1, 8, "signals"),
)
