"""Every loop's cases. A module adds its own as it is imported."""

from . import formula_cases, output_cases, overlay_cases, shape_cases, stream_cases
from .cases import ALL

__all__ = ["ALL", "formula_cases", "output_cases", "overlay_cases", "shape_cases", "stream_cases"]
