"""Drawing a chain's lights, and turning the picture into the bytes on the wire.

Only this package knows that a frame has three 16-bit words for each pixel.
"""
