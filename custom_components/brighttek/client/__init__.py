"""Talking to one bridge: the connection, its actions, pairing and updating."""
