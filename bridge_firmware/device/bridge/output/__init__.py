"""The two ways to make a waveform. Each output has:

service(chain, now)  have the chain render into its wire when a frame is due, and send it
blank(wire), close() turn the LEDs off; let go of the hardware
unit, ring_bytes     the I2S unit and the DMA memory that it holds
latency_ms           the longest time from rendering a frame to the LEDs showing it
pattern_ua           the current of a test pattern that it sends in place of frames
"""
