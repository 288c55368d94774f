"""The two primitives of Noise that MicroPython lacks."""
