"""The colour model of docs/colour.md, worked out a second time with colour-science."""

import warnings

import numpy as np

from custom_components.brighttek.leds import catalogue

# The library warns of the optional packages that it lacks.
with warnings.catch_warnings(action="ignore"):
    import colour

OBSERVER = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
D65 = colour.xy_to_Luv_uv(colour.CCS_ILLUMINANTS[OBSERVER.name]["D65"])


def primaries(package):
    """Return the XYZ of red, green and blue at full duty, as rows."""
    part = catalogue.find(package)
    pure = colour.XYZ_to_xy(colour.wavelength_to_XYZ(part.wavelength_nm, OBSERVER))
    xy = 1 / 3 + np.array([[0.99], [0.78], [0.97]]) * (pure - 1 / 3)
    rows = colour.xyY_to_XYZ(np.column_stack([xy, part.intensity_mcd]))
    if part.white_xy:
        rows *= np.linalg.solve(rows.T, colour.xy_to_XYZ(part.white_xy))[:, None]
    return rows


def uv_of(pixels, rows):
    """Return the CIE u'v' of a chain's mean light."""
    return colour.xy_to_Luv_uv(colour.XYZ_to_xy(pixels.mean(axis=0) @ rows))


def black_body_uv(kelvin):
    u, v = colour.temperature.CCT_to_uv_Planck1900(kelvin, OBSERVER)
    return np.array([u, 1.5 * v])
