"""The statements as an SVG graph. Each stands above those that it uses."""

from graphlib import TopologicalSorter
from html import escape

import numpy as np
from scipy.optimize import isotonic_regression

from ...paper.verdicts import is_ours, standing
from .statements import Statement

FILLS = {
    "proved": "#a6dba0",
    "proved for every path": "#b5d8f0",
    "Gaussian half proved": "#dcc8ea",
    "simulated only": "#fee090",
    "not proved": "#dddddd",
    "does not hold": "#f4a582",
}
_WIDE, _TALL = 60, 58  # a node's room


def _places(uses: dict[str, list[str]]) -> dict[str, tuple[float, int]]:
    """In layers. Each node is drawn towards its neighbours, as far as the others leave room."""
    layer: dict[str, int] = {}
    for node in TopologicalSorter(uses).static_order():
        layer[node] = max((layer[used] + 1 for used in uses[node]), default=0)
    near = {node: [*uses[node], *(k for k in uses if node in uses[k])] for node in uses}
    rows = [[node for node in uses if layer[node] == k] for k in range(max(layer.values()) + 1)]
    widest = max(map(len, rows))
    x = {node: (widest - 1) * _START.get(node[:1], 1.0) for node in uses}
    for _ in range(12):
        for row in rows:
            wish = {node: np.mean([x[k] for k in [node, *near[node]]]) for node in row}
            row.sort(key=wish.__getitem__)
            steps = np.arange(len(row))
            spread = isotonic_regression([wish[node] for node in row] - steps).x
            x |= zip(row, spread.clip(0, widest - len(row)) + steps, strict=True)
    return {
        node: (_WIDE * (x[node] + 0.5), _TALL * (len(rows) - layer[node]) - 40) for node in uses
    }


_START = {"B": 0.0, "3": 0.1, "5": 0.35, "A": 0.55, "4": 0.65}  # by section, from the left


def _look(statement: Statement) -> str:
    holds = statement.verdict["verdict"] == "holds"
    return standing(statement.verdict) if holds else "does not hold"


def svg(statements: list[Statement]) -> str:
    known = {statement.id for statement in statements}
    uses = {s.id: [used for used in s.uses if used in known] for s in statements}
    at, parts = _places(uses), []
    for node, used in [(key, one) for key in uses for one in uses[key]]:
        (x, y), (u, v) = at[used], at[node]
        curve = f"M{x:.0f} {y - 13} C{x:.0f} {y - 36} {u:.0f} {v + 36} {u:.0f} {v + 13}"
        parts.append(f'<path d="{curve}" fill="none" stroke="#999"/>')
    for s in statements:
        (x, y), main = at[s.id], s.kind == "Theorem"
        edge = f'stroke-width="{2.2 if main else 0.7}"' + ' stroke-dasharray="4 2"' * is_ours(
            s.verdict
        )
        parts.append(
            f'<a href="statements/{s.stem}.html"><title>{escape(f"{s.name}: {s.title}")}</title>'
            f'<rect x="{x - 23:.0f}" y="{y - 13}" width="46" height="26" rx="6" '
            f'fill="{FILLS[_look(s)]}" stroke="#333" {edge}/><text x="{x:.0f}" y="{y + 5}" '
            f'text-anchor="middle" font-size="15" fill="#111">{escape(s.id[:6])}</text></a>'
        )
    width, height = (max(place[k] for place in at.values()) for k in (0, 1))
    looks = [look for look in FILLS if look in map(_look, statements)]
    key = " ".join(f'<span style="background:{FILLS[look]}">{look}</span>' for look in looks)
    return (
        f'<div class="graph"><svg viewBox="0 0 {width + _WIDE / 2:.0f} {height + 18:.0f}" '
        f'aria-label="The statements">{"".join(parts)}</svg>\n<p>{key} A statement stands above '
        "those that it uses. Theorems have a heavy edge, and ours a dashed one.</p></div>"
    )
