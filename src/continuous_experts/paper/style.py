"""What a figure of your own may import, as docs/extending.md shows. It is all from `plotting`."""

from ..plotting import (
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
