"""Every loop's cases. A module adds its own as it is imported."""

from . import output_cases, overlay_cases, stream_cases
from .cases import ALL

__all__ = ["ALL", "output_cases", "overlay_cases", "stream_cases"]
