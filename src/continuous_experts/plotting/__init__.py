"""The one look of every figure: its page, its colours and its labels."""

from .colours import BOUND, GREY, LIGHT_GREY, MARKERS, Colour, colour, ink, palette, shades
from .labels import (
    CurveEnd,
    dot_rows,
    experts_axis,
    headline,
    label_ends,
    legend_beside,
    lettered,
    name_of,
    note,
    plain,
    size_label,
)
from .page import VENUES, Page, save, styled

__all__ = [
    "BOUND",
    "GREY",
    "LIGHT_GREY",
    "MARKERS",
    "VENUES",
    "Colour",
    "CurveEnd",
    "Page",
    "colour",
    "dot_rows",
    "experts_axis",
    "headline",
    "ink",
    "label_ends",
    "legend_beside",
    "lettered",
    "name_of",
    "note",
    "palette",
    "plain",
    "save",
    "shades",
    "size_label",
    "styled",
]
