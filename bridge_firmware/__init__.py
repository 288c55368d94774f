"""The bridge: its firmware, a simulator that runs it, and the `brighttek` command."""
