"""The statements as an SVG graph. Each stands above those that it uses."""

from graphlib import TopologicalSorter
from html import escape
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from ...verdicts import is_ours, standing
from .statements import Statement

Uses = dict[str, list[str]]
"""For each statement's number, those of the statements that it uses."""

_DOES_NOT_HOLD = "does not hold"
_FILLS = {
    "proved": "#a6dba0",
    "proved for every path": "#b5d8f0",
    "Gaussian half proved": "#dcc8ea",
    "on paper, with a certified step": "#c7eae5",
    "simulated only": "#fee090",
    "not proved": "#dddddd",
    _DOES_NOT_HOLD: "#f4a582",
}

# In pixels.
_COLUMN_WIDTH = 60
_ROW_HEIGHT = 58
_BOX_WIDTH = 46
_BOX_HEIGHT = 26
_MARGIN = 18  # from the middle of the top or the bottom row to the edge
_PULL = 23  # how far an edge runs straight up or down, before it bends

_LONGEST_LABEL = 6  # characters that fit a box
_PASSES = 12  # after so many, the boxes hardly move

# Where each section starts out, as a share of the width. Ours start at the right.
_FIRST_PLACE = {"B": 0.0, "3": 0.1, "5": 0.35, "A": 0.55, "4": 0.65}


class _Point(NamedTuple):
    x: float
    y: float


def svg(statements: list[Statement]) -> str:
    """The graph and its key, as HTML."""
    known = {statement.id for statement in statements}
    uses = {
        statement.id: [used for used in statement.uses if used in known] for statement in statements
    }
    centres = _centres(uses)
    edges = [_edge(centres[used], centres[user]) for user in uses for used in uses[user]]
    boxes = [_box(statement, centres[statement.id]) for statement in statements]
    width = max(centre.x for centre in centres.values()) + _COLUMN_WIDTH / 2
    height = max(centre.y for centre in centres.values()) + _MARGIN

    shown = set(map(_status, statements))
    key = " ".join(
        f'<span style="background:{fill}">{status}</span>'
        for status, fill in _FILLS.items()
        if status in shown
    )
    return (
        f'<div class="graph"><svg viewBox="0 0 {width:.0f} {height:.0f}" '
        f'aria-label="The statements">{"".join(edges + boxes)}</svg>\n'
        f"<p>{key} A statement stands above those that it uses. "
        "Theorems have a heavy edge, and ours a dashed one.</p></div>"
    )


def _status(statement: Statement) -> str:
    """A key of `_FILLS`."""
    holds = statement.verdict["verdict"] == "holds"
    return standing(statement.verdict) if holds else _DOES_NOT_HOLD


def _edge(lower: _Point, upper: _Point) -> str:
    start = lower.y - _BOX_HEIGHT / 2
    end = upper.y + _BOX_HEIGHT / 2
    curve = (
        f"M{lower.x:.0f} {start:.0f} "
        f"C{lower.x:.0f} {start - _PULL:.0f} {upper.x:.0f} {end + _PULL:.0f} "
        f"{upper.x:.0f} {end:.0f}"
    )
    return f'<path d="{curve}" fill="none" stroke="#999"/>'


def _box(statement: Statement, centre: _Point) -> str:
    thickness = 2.2 if statement.kind == "Theorem" else 0.7
    dashes = "4 2" if is_ours(statement.verdict) else "none"
    tooltip = escape(f"{statement.name}: {statement.title}")
    label = escape(statement.id[:_LONGEST_LABEL])
    return (
        f'<a href="statements/{statement.stem}.html"><title>{tooltip}</title>'
        f'<rect x="{centre.x - _BOX_WIDTH / 2:.0f}" y="{centre.y - _BOX_HEIGHT / 2:.0f}" '
        f'width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}" rx="6" fill="{_FILLS[_status(statement)]}" '
        f'stroke="#333" stroke-width="{thickness}" stroke-dasharray="{dashes}"/>'
        f'<text x="{centre.x:.0f}" y="{centre.y:.0f}" dy="5" text-anchor="middle" '
        f'font-size="15" fill="#111">{label}</text></a>'
    )


def _centres(uses: Uses) -> dict[str, _Point]:
    rows = _rows(uses)
    columns = _columns(rows, uses)
    return {
        node: _Point(_COLUMN_WIDTH * (columns[node] + 0.5), _MARGIN + _ROW_HEIGHT * from_top)
        for from_top, row in enumerate(reversed(rows))
        for node in row
    }


def _rows(uses: Uses) -> list[list[str]]:
    """From the bottom up. A statement is one row above the highest of those that it uses."""
    level: dict[str, int] = {}
    for node in TopologicalSorter(uses).static_order():
        level[node] = max((level[used] + 1 for used in uses[node]), default=0)
    return [[node for node in uses if level[node] == k] for k in range(max(level.values()) + 1)]


def _columns(rows: list[list[str]], uses: Uses) -> dict[str, float]:
    """Each statement is drawn towards its neighbours, as far as the rest of its row leaves room."""
    used_by = {node: [user for user in uses if node in uses[user]] for node in uses}
    widest = max(map(len, rows))
    column = {node: (widest - 1) * _FIRST_PLACE.get(node[:1], 1.0) for node in uses}
    for _ in range(_PASSES):
        for row in rows:
            wanted = {
                node: float(np.mean([column[near] for near in [node, *uses[node], *used_by[node]]]))
                for node in row
            }
            row.sort(key=lambda node: wanted[node])
            # Less the boxes to its left, each column need only be no less than the one before.
            to_the_left = np.arange(len(row))
            slack = isotonic_regression([wanted[node] for node in row] - to_the_left).x
            placed = slack.clip(0, widest - len(row)) + to_the_left
            column.update(zip(row, placed, strict=True))
    return column
