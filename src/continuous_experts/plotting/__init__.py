"""The one look of every figure: its page, its colours and its labels."""

from .colours import BOUND, GREY, LIGHT_GREY, MARKERS, Colour, colour, palette, shades
from .labels import (
    CurveEnd,
    dot_rows,
    experts_axis,
    label_ends,
    legend_beside,
    lettered,
    name_of,
    plain,
    size_label,
)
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
    "experts_axis",
    "label_ends",
    "legend_beside",
    "lettered",
    "name_of",
    "palette",
    "plain",
    "save",
    "shades",
    "size_label",
    "styled",
]
