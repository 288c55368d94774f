"""Giving the bridge a Wi-Fi network: over USB, from a client, or on an access point of its own."""
