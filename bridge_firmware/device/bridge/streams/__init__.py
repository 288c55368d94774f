"""Pixels from the network. None of this is loaded until a chain accepts a stream."""
