"""What only a reference that was accepted by an earlier release needs."""

import re

_PLACED = re.compile(r"row \d+ \((.*?)\)(, .*)")


def without_place(name: str) -> str | None:
    """From a cell's name "row 3 (label), column", "label, column". None for any other name."""
    placed = _PLACED.fullmatch(name)
    return placed[1] + placed[2] if placed else None
