"""A colour model of each part, and the duties that give true whites under it.

It rests on datasheet figures and assumed purities, not on measurements. See docs/colour.md.
"""

from __future__ import annotations

import functools

from .catalogue import Part, Triple

MIN_KELVIN, MAX_KELVIN = 1900, 6500
WHITE_STEPS = 16
D65_XY = (0.3127, 0.3290)
PURITIES = (0.99, 0.78, 0.97)
Matrix = tuple[Triple, Triple, Triple]  # Each of its three columns holds X, Y and Z.

# This is the CIE 1931 chromaticity of monochromatic light, by its wavelength in nm. It covers only
# the ranges around the parts' dominant wavelengths.
_SPECTRUM = {
    460: (0.1440, 0.0297),
    465: (0.1355, 0.0399),
    470: (0.1241, 0.0578),
    475: (0.1096, 0.0868),
    515: (0.0389, 0.8120),
    520: (0.0743, 0.8338),
    525: (0.1142, 0.8262),
    530: (0.1547, 0.8059),
    535: (0.1929, 0.7816),
    615: (0.6801, 0.3197),
    620: (0.6915, 0.3083),
    625: (0.7006, 0.2993),
    630: (0.7079, 0.2920),
    635: (0.7140, 0.2859),
}
_SRGB_XY = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))


def _xyz(x: float, y: float, luminance: float = 1) -> Triple:
    return x / y * luminance, luminance, (1 - x - y) / y * luminance


def _triple_product(a: Triple, b: Triple, c: Triple) -> float:
    return sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))


def mix(primaries: Matrix, target: Triple) -> Triple:
    """Return how much of each primary adds up to a colour."""
    red, green, blue = primaries
    volume = _triple_product(red, green, blue)
    return (
        _triple_product(target, green, blue) / volume,
        _triple_product(red, target, blue) / volume,
        _triple_product(red, green, target) / volume,
    )


def _balanced(primaries: Matrix, white: Triple) -> Matrix:
    """Scale each primary so that the three add up to a white."""
    red, green, blue = (
        (column[0] * scale, column[1] * scale, column[2] * scale)
        for column, scale in zip(primaries, mix(primaries, white), strict=True)
    )
    return red, green, blue


def _primary(wavelength_nm: float, purity: float, intensity: float) -> Triple:
    below = int(wavelength_nm // 5 * 5)
    share = (wavelength_nm - below) / 5
    x, y = (
        1 / 3 + purity * (low + (high - low) * share - 1 / 3)
        for low, high in zip(_SPECTRUM[below], _SPECTRUM[below + 5], strict=True)
    )
    return _xyz(x, y, intensity)


@functools.cache
def primaries(part: Part) -> Matrix:
    """Return the light of each channel at full duty."""
    red, green, blue = map(_primary, part.wavelength_nm, PURITIES, part.intensity_mcd)
    if not part.white_xy:
        return red, green, blue
    return _balanced((red, green, blue), _xyz(*part.white_xy, sum(part.intensity_mcd)))


def srgb_primaries() -> Matrix:
    """Return the light of a screen's three channels."""
    red, green, blue = (_xyz(x, y) for x, y in _SRGB_XY)
    return _balanced((red, green, blue), _xyz(*D65_XY))


def black_body_xy(kelvin: float) -> tuple[float, float]:
    """Return a point on the black-body curve, by Krystek's 1985 fit in CIE 1960 u, v."""
    t = kelvin
    u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (
        1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t
    )
    v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (
        1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t
    )
    scale = 2 * u - 8 * v + 4
    return 3 * u / scale, 2 * v / scale


def duties(channels: Matrix, xy: tuple[float, float], trim: Triple) -> list[int]:
    """Return the brightest 16-bit duties of a chromaticity."""
    amounts = [max(0.0, a) * t for a, t in zip(mix(channels, _xyz(*xy)), trim, strict=True)]
    return [round(65535 * amount / max(amounts)) for amount in amounts]


def whites(channels: Matrix, trim: Triple) -> list[int]:
    """Return the duties of 16 whites, at even steps of mireds from the coolest to the warmest."""
    coolest, warmest = 1 / MAX_KELVIN, 1 / MIN_KELVIN
    kelvins = (
        1 / (coolest + (warmest - coolest) * step / (WHITE_STEPS - 1))
        for step in range(WHITE_STEPS)
    )
    return [duty for kelvin in kelvins for duty in duties(channels, black_body_xy(kelvin), trim)]


def on_screen(part: Part) -> list[Triple]:
    """Return each channel at full duty as linear sRGB, with the part's D65 white at (1, 1, 1)."""
    columns = [mix(srgb_primaries(), column) for column in primaries(part)]
    scale = max(mix(primaries(part), _xyz(*D65_XY)))
    return [(red * scale, green * scale, blue * scale) for red, green, blue in columns]
