# Home Assistant makes `voluptuous` an alias of probatio when it is imported.
from probatio import *  # noqa: F403
