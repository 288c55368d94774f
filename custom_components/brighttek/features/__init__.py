"""What the integration does for its bridges beyond plain lights.

A feature is a subclass of `HubFeature` that stands in this list.
"""

from ..hub import HubFeature
from .in_step.groups import InStep
from .library.loading import Loader
from .pictures.placing import Pictures
from .signals import Signals

FEATURES: tuple[type[HubFeature], ...] = (
    Signals,
    Pictures,
    Loader,
    InStep,
)
