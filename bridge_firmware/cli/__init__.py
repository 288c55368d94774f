"""The `brighttek` command."""
