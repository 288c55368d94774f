"""The ways to make a waveform, and taking turns among them."""
