"""The error that a command ends with."""


class CommandError(Exception):
    """Something went wrong that the message tells the user how to put right."""
