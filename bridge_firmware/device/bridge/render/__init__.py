"""The way to the wire: 16-bit linear light, the current limit, quantising."""
