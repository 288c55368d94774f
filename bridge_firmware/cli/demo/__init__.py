"""`brighttek demo`: a real Home Assistant with a virtual bridge."""
