"""Stand-ins for the ESP32 port's modules. They run inside MicroPython, beside the firmware.

Those on the firmware's frame path allocate nothing, so that its use of the heap can be observed.
"""
