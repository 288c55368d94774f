"""The error with which the bridge refuses a request."""


class Refusal(Exception):
    """A request that was not carried out. Its arguments are a code and a detail for people."""
