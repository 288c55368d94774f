"""The two ways to make a waveform.

An `Rmt` is told to `send` a frame; a `Stream` is told to `fill` its ring and asks for frames. Both
have `close`, and these attributes:

unit, ring_bytes  the I2S unit and the DMA memory that it holds
latency_ms        the longest time from rendering a frame to the LEDs showing it
pattern_ua        the current of a test pattern that it sends in place of frames
"""
