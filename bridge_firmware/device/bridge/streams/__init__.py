"""Pixels from the network. None of this is loaded until a chain accepts a stream.

It is loaded anew at each change of layout, so only `per_packet` has machine code.
"""
