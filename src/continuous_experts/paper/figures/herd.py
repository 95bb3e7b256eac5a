"""Our experiment: the 2 cannot be dropped from Section 4's potential. Against the herd, the
unhalved rule's regret over √t passes λ(n − 1), dashed on the left, and with many experts it keeps
climbing. The dotted limit on the right, for play without the final sprint, comes from a
heuristic equation, and is not proved."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plotting import BOUND, Page, colour, shades, size_label, styled
from ...special import lam
from ..maths import bounds
from ..results import Results
from ..tables.herd import harshest, rows

SECTION = "open"

_RULE = "hypergeometric-unhalved"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (left, right) = page.panels(2, height=25)
    _longer_games(left, list(harshest(results)))
    _more_experts(right, pd.DataFrame(rows(results)).set_index("n"))
    for axes in (left, right):
        axes.set_ylim(bottom=0)
        axes.legend(ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.2), columnspacing=1)
    return figure


def _longer_games(axes: Axes, by_n: list[xr.Dataset]) -> None:
    for games, shade in zip(by_n, shades(_RULE, len(by_n)), strict=True):
        n = int(games["n"])
        axes.plot(games["rounds"], games["peak"], ".-", color=shade, label=size_label(n))
        axes.axhline(float(lam(n - 1)), **BOUND).set_color(shade)
    axes.set(xscale="log", xlabel="$T$", ylabel=r"largest regret / $\sqrt{t}$")
    axes.set_title("Longer games")


def _more_experts(axes: Axes, table: pd.DataFrame) -> None:
    n = np.geomspace(table.index.min(), table.index.max())
    axes.plot(table["limit"], ":", color=colour(_RULE), label="heuristic limit")
    axes.plot(table["regret / √t"], "o-", color=colour(_RULE), label="the longest game")
    mwu = bounds.anytime_mwu(n)
    axes.plot(n, mwu, "--", color=colour("mwu-anytime"), label="anytime MWU's bound")
    axes.plot(n, lam(n - 1), label=r"$\lambda(n - 1)$", **BOUND)
    axes.set(xscale="log", xlabel="$n$", ylabel=r"regret / $\sqrt{t}$", title="More experts")
