"""Runs the unchanged firmware on real MicroPython, with virtual LEDs on its pins."""
