"""The bridge's network: Wi-Fi, sockets, and being found by mDNS."""
