"""Wi-Fi, discovery and pixel streams."""
