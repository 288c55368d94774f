"""Where the journal keeps a light's values. A key is the light's id × 64 + one of these numbers."""

from micropython import const

LOOK = const(0)  # The switches, brightness and colour change most often, so their value is short.
EFFECT = const(1)  # The effect, speed, intensity and palette are a JSON list.
CANVAS = const(32)  # A chain's painting takes one key for each piece, from this one on.
PIECE_BYTES = const(384)
