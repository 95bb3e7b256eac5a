"""The one look of every figure: its page, its colours and its labels."""

from .colours import BOUND, GREY, LIGHT_GREY, MARKERS, Colour, colour, palette, shades
from .labels import CurveEnd, dot_rows, label_ends, legend_beside, plain, size_label
from .page import Page, save, styled

__all__ = [
    "BOUND",
    "GREY",
    "LIGHT_GREY",
    "MARKERS",
    "Colour",
    "CurveEnd",
    "Page",
    "colour",
    "dot_rows",
    "label_ends",
    "legend_beside",
    "palette",
    "plain",
    "save",
    "shades",
    "size_label",
    "styled",
]
