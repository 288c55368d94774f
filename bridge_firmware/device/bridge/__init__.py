"""The firmware. `app` ties its parts together."""

VERSION = "1.2.0"
PROTOCOL = 1
