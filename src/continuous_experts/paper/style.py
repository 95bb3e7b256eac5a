"""The one look of every figure, which the bench defines."""

from ..bench.style import (
    BOUND,
    GREY,
    MARKERS,
    Page,
    colour,
    dot_rows,
    label_ends,
    plain,
    save,
    shades,
    size_label,
    styled,
)

__all__ = [
    "BOUND",
    "GREY",
    "MARKERS",
    "Page",
    "colour",
    "dot_rows",
    "label_ends",
    "plain",
    "save",
    "shades",
    "size_label",
    "styled",
]
