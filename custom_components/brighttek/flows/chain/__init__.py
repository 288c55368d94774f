"""Adding and editing a chain.

The flow works on a draft. Each change is tried on the bridge, which shows it at once and has the
last word on memory and outputs; only saving stores it, and closing the dialog undoes it.
"""

from .probing import ProbingSteps
from .shapes import ShapeSteps
from .zones import ZoneSteps


class ChainFlow(ZoneSteps, ShapeSteps, ProbingSteps):
    """All the steps together."""
