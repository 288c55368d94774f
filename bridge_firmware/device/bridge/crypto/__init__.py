"""The cipher and the key exchange that the Noise protocol needs and MicroPython lacks."""
