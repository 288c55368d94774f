"""What the build raises."""


class BuildError(Exception):
    """The firmware cannot be built from this source."""


class LinkError(BuildError):
    """The source is valid Python, but would not work once it is joined, renamed and compiled."""
