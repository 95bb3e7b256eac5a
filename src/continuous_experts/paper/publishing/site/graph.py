"""The statements as an SVG graph. Each stands above those that it uses."""

from graphlib import TopologicalSorter
from html import escape
from itertools import pairwise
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
    "proved up to a cited step": "#dcc8ea",
    "on paper, with a certified step": "#c7eae5",
    "simulated only": "#fee090",
    "not proved": "#dddddd",
    _DOES_NOT_HOLD: "#f4a582",
}

# In pixels.
_COLUMN_WIDTH = 58
_LANE_WIDTH = 14
_ROW_HEIGHT = 70
_BOX_WIDTH = 46
_BOX_HEIGHT = 26
_MARGIN = 18  # from the middle of the top or the bottom row to the edge

_LONGEST_LABEL = 6  # characters that fit a box
_PASSES = 12  # after so many, the boxes hardly move

# Where each section starts out, as a share of the width. Ours start at the right.
_FIRST_PLACE = {"B": 0.0, "3": 0.1, "5": 0.35, "A": 0.55, "4": 0.65}


class _Point(NamedTuple):
    x: float
    y: float


class _Slot(NamedTuple):
    """A place in a row: a statement's box, or a lane kept free for a line that leaves that box."""

    number: str
    level: int
    """Of its row, from the bottom."""
    lane_to: str | None = None
    """For a lane, the statement that its line leads to."""

    @property
    def width(self) -> int:
        return _COLUMN_WIDTH if self.lane_to is None else _LANE_WIDTH


def svg(statements: list[Statement]) -> str:
    """The graph and its key, as HTML."""
    known = {statement.id for statement in statements}
    uses = {
        statement.id: [used for used in statement.uses if used in known] for statement in statements
    }
    slots = {number: _Slot(number, level) for number, level in _levels(uses).items()}
    routes = [_route(slots[used], slots[user]) for user in uses for used in uses[user]]
    centres = _centres([slots[number] for number in uses], routes)
    edges = [_edge([centres[slot] for slot in route]) for route in routes]
    boxes = [_box(statement, centres[slots[statement.id]]) for statement in statements]
    width = max(centre.x for centre in centres.values()) + _COLUMN_WIDTH / 2
    height = max(centre.y for centre in centres.values()) + _MARGIN

    shown = set(map(_status, statements))
    key = " ".join(
        f'<span style="background:{fill}">{status}</span>'
        for status, fill in _FILLS.items()
        if status in shown
    )
    return (
        f'<div class="graph"><div><svg viewBox="0 0 {width:.0f} {height:.0f}" '
        f'aria-label="The statements">{"".join(edges + boxes)}</svg></div>\n'
        f"<p>{key} A statement stands above those that it uses. "
        "Theorems have a heavy edge, and ours a dashed one.</p></div>"
    )


def _status(statement: Statement) -> str:
    """A key of `_FILLS`."""
    holds = statement.verdict["verdict"] == "holds"
    return standing(statement.verdict) if holds else _DOES_NOT_HOLD


def _edge(points: list[_Point]) -> str:
    """It goes straight up through each row, and bends only between rows, where no box is."""
    half_box = _BOX_HEIGHT / 2
    path = f"M{points[0].x:.0f} {points[0].y - half_box:.0f}"
    for lower, upper in pairwise(points):
        middle = (lower.y + upper.y) / 2
        path += f" V{lower.y - half_box:.0f}"
        path += f" C{lower.x:.0f} {middle:.0f} {upper.x:.0f} {middle:.0f}"
        path += f" {upper.x:.0f} {upper.y + half_box:.0f}"
    return f'<path d="{path}" fill="none" stroke="#999"/>'


def _box(statement: Statement, centre: _Point) -> str:
    thickness = 2.2 if statement.kind == "Theorem" else 0.7
    dashes = "4 2" if is_ours(statement.verdict) else "none"
    tooltip = escape(f"{statement.name}: {statement.title}")
    label = escape(statement.id[:_LONGEST_LABEL])
    return (
        f'<a href="statements/{statement.stem}.html"><title>{tooltip}</title>'
        f'<rect x="{centre.x - _BOX_WIDTH / 2:.0f}" y="{centre.y - _BOX_HEIGHT / 2:.0f}" '
        f'width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}" rx="6" fill="{_FILLS[_status(statement)]}" '
        f'stroke="currentColor" stroke-width="{thickness}" stroke-dasharray="{dashes}"/>'
        f'<text x="{centre.x:.0f}" y="{centre.y:.0f}" dy="5" text-anchor="middle" '
        f'font-size="15" fill="#111">{label}</text></a>'
    )


def _levels(uses: Uses) -> dict[str, int]:
    """Each statement's row, from the bottom. It is as near to those that use it as it can be."""
    upwards = list(TopologicalSorter(uses).static_order())
    level: dict[str, int] = {}
    for number in upwards:
        level[number] = max((level[used] + 1 for used in uses[number]), default=0)
    for number in reversed(upwards):
        just_below = [level[user] - 1 for user in uses if number in uses[user]]
        level[number] = min(just_below, default=level[number])
    return level


def _route(used: _Slot, user: _Slot) -> list[_Slot]:
    """From one box up to another, by a lane in each row between them."""
    between = range(used.level + 1, user.level)
    return [used, *(_Slot(used.number, level, lane_to=user.number) for level in between), user]


def _centres(boxes: list[_Slot], routes: list[list[_Slot]]) -> dict[_Slot, _Point]:
    """Each slot is drawn towards its neighbours, as far as the rest of its row leaves room."""
    near = {box: [box] for box in boxes}
    for route in routes:
        for lower, upper in pairwise(route):
            near.setdefault(lower, [lower]).append(upper)
            near.setdefault(upper, [upper]).append(lower)
    top = max(box.level for box in boxes)
    rows = [[slot for slot in near if slot.level == level] for level in range(top + 1)]
    width = max(sum(slot.width for slot in row) for row in rows)

    x = {slot: width * _FIRST_PLACE.get(slot.number[:1], 1.0) for slot in near}
    for _ in range(_PASSES):
        for row in rows:
            wanted = {slot: float(np.mean([x[other] for other in near[slot]])) for slot in row}
            x.update(_side_by_side(wanted, width))
    return {slot: _Point(x[slot], _MARGIN + _ROW_HEIGHT * (top - slot.level)) for slot in near}


def _side_by_side(wanted: dict[_Slot, float], width: float) -> dict[_Slot, float]:
    """The centres of one row's slots: the nearest to those wanted at which none overlap."""
    row = sorted(wanted, key=lambda slot: wanted[slot])
    widths = np.array([slot.width for slot in row])
    packed_left = widths.cumsum() - widths / 2
    # Each slot's shift from there need only be no less than the one before.
    shifts = isotonic_regression([wanted[slot] for slot in row] - packed_left).x
    centres = packed_left + shifts.clip(0, width - widths.sum())
    return dict(zip(row, centres, strict=True))
