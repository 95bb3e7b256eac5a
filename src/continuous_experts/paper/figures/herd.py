"""Ours: in rounds, the 2 cannot be dropped from Section 4's potential. Dropping it gives Section
5's rule, and would give the bound λ(n − 1)√t. In these games, one expert wins whenever its weight
is low, and otherwise all the others win. The rule's regret passes that bound, and by more with more
experts."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plotting import (
    BOUND,
    CurveEnd,
    Page,
    colour,
    experts_axis,
    headline,
    label_ends,
    lettered,
    note,
    shades,
    size_label,
    styled,
)
from ...special import lam
from ..results import Results
from ..tables.herd import harshest, rows
from ._rules import UNHALVED

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (left, right) = page.panels(2, height=21)
    _longer_games(left, list(harshest(results)))
    _more_experts(right, pd.DataFrame(rows(results)).set_index("n"))
    lettered([left, right], ["Longer games", "More experts, in the longest game"])
    headline(figure, "Against an adversary, Section 5's rule exceeds the hoped-for bound")
    return figure


def _longer_games(axes: Axes, by_n: list[xr.Dataset]) -> None:
    ends = []
    for games, shade in zip(by_n, shades(UNHALVED, len(by_n)), strict=True):
        n = int(games["n"])
        ratios = games["peak"].values / lam(n - 1)
        axes.plot(games["rounds"], ratios, color=shade)
        ends.append(CurveEnd(size_label(n), ratios[-1], shade))
    axes.axhline(1, **BOUND)
    note(axes, r"$\lambda(n - 1)\sqrt{t}$", (float(by_n[0]["rounds"][-1]), 1), "below left")
    axes.set(xscale="log", xlabel="rounds $T$", ylabel="largest regret / bound")
    axes.margins(x=0)
    label_ends(axes, ends, lines=15)


def _more_experts(axes: Axes, table: pd.DataFrame) -> None:
    n = np.geomspace(table.index.min(), table.index.max())
    regret = table["regret / √t"]
    axes.plot(regret, "o-", color=colour(UNHALVED), markersize=3, clip_on=False)
    axes.plot(n, lam(n - 1), **BOUND)
    experts_axis(axes, list(table.index))
    axes.set(ylabel=r"regret / $\sqrt{t}$", xlim=n[[0, -1]], ylim=(0, None))
    ends = [
        CurveEnd("regret", regret.iloc[-1], colour(UNHALVED)),
        CurveEnd("hoped-for\nbound", lam(n[-1] - 1), "black"),
    ]
    label_ends(axes, ends, lines=15)
