"""An algorithm has one colour in every figure, and a bound is always dashed."""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import hsv_to_rgb, to_rgb

Colour = str | tuple[float, float, float]

BOUND: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.9}
"""Keywords for `plot` or `axhline`, to draw a bound."""

MARKERS = "os^Dv<>P"
GREY = "#777777"  # for lines and text
LIGHT_GREY = "#dddddd"  # for areas

# Warm for the paper's rules and blue for MWU (Okabe and Ito); the rivals follow Paul Tol's schemes.
_COLOURS = {
    "hypergeometric": "#D55E00",
    "hypergeometric-unhalved": "#E69F00",
    "hypergeometric-derivative": "#EE3377",
    "hypergeometric-scale-free": "#882255",
    "mwu-anytime": "#0072B2",
    "mwu-fixed": "#56B4E9",
    "uniform": "#999999",
    "follow-the-leader": "#555555",
    "adahedge": "#332288",
    "normalhedge": "#44AA99",
    "normalhedge-dt": "#117733",
    "adanormalhedge": "#999933",
    "squint": "#AA4499",
    "coin-betting": "#CC6677",
    "erfi-betting": "#663333",
    "chernov-vovk": "#225555",
    "abnormal": "#666633",
    "ml-poly": "#222255",
    "two-expert-anytime": "#66A61E",
    "plain-hedge": "#6699CC",
    "ladder": "#009E73",
    "nested-hedge": "#000000",
    "nested-hedge-tuned": "#997700",
    "nested-hedge-sqrt2": "#009988",
    "cover": "#CC79A7",
}

_SPARE_COLOURS = ("#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe and Ito's
_SATURATION = 0.7  # of a colour that is made from a name
_BRIGHTNESS = 0.6  # dark enough for text on white
_PALEST_TEXT = 0.48
_DARKEST_SHADE = 0.2  # as a share of the colour's brightness


def colour(algorithm: str) -> Colour:
    """One that is not built in gets a hue from its name, so that it too is the same everywhere."""
    if algorithm in _COLOURS:
        return _COLOURS[algorithm]
    hue = zlib.crc32(algorithm.encode()) / 2**32
    red, green, blue = hsv_to_rgb((hue, _SATURATION, _BRIGHTNESS))
    return red, green, blue


def ink(shade: Colour) -> Colour:
    """For text: a pale colour is made dark enough to read."""
    red, green, blue = to_rgb(shade)
    lightness = 0.3 * red + 0.6 * green + 0.1 * blue
    k = _PALEST_TEXT / max(lightness, _PALEST_TEXT)
    return k * red, k * green, k * blue


def palette(names: Sequence[str]) -> list[Colour]:
    """Colours for a few algorithms that are shown together, and must be told apart.

    Each built-in one keeps its own. The others take the spare colours, while those last.
    """
    taken = {_COLOURS.get(name) for name in names}
    spare = [candidate for candidate in _SPARE_COLOURS if candidate not in taken]
    chosen: list[Colour] = []
    for name in names:
        if name in _COLOURS or not spare:
            chosen.append(colour(name))
        else:
            chosen.append(spare.pop(0))
    return chosen


def shades(algorithm: str, count: int) -> list[Colour]:
    """From the algorithm's colour to dark, for its runs at growing n."""
    red, green, blue = to_rgb(colour(algorithm))
    return [(k * red, k * green, k * blue) for k in np.linspace(1, _DARKEST_SHADE, count)]
