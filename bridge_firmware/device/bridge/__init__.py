"""The firmware. `app` ties its parts together."""

VERSION = "1.1.0"
PROTOCOL = 1
