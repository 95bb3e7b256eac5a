"""Theorem 5.2, simulated: against independent Brownian experts, Section 5's rule stays under
λ(3n − 1)√t, and nears it as n grows. (a) Single paths. (b) Each path's nearest approach, over every
step."""

import numpy as np
from matplotlib.figure import Figure

from ...plotting import BOUND, Page, colour, headline, lettered, note, size_label, styled
from ..results import Results
from . import _theorem
from ._rules import UNHALVED

SECTION = "5"

_PATHS = 8


@styled
def draw(results: Results, page: Page) -> Figure:
    grid = results.one("continuous/hypergeometric-unhalved/independent")
    figure, (left, right) = page.panels(2, height=19)

    game = grid.sel(n=grid["n"].max()).isel(path=slice(_PATHS))
    t = game["t"].values
    bound = float(game["bound"].isel(path=0, t=-1)) / np.sqrt(t[-1])
    left.plot(t, game["regret"].values.T / np.sqrt(t)[:, None], color=colour(UNHALVED), lw=0.5)
    left.axhline(bound, **BOUND)
    note(left, r"Theorem 5.2: $\lambda(3n - 1)$", (t[0], bound), "above right")
    left.set(xscale="log", xlabel="time $t$", ylabel=r"regret / $\sqrt{t}$")
    left.set_ylim(0, _theorem.HEADROOM * bound)

    runs = [grid, results.one("experiments/many_experts")]
    ratios = {
        int(n): run["worst_ratio"].sel(n=n).dropna("path").values
        for run in runs
        for n in run["n"].values
    }
    _theorem.ratios_by_size(right, ratios, UNHALVED, "Theorem 5.2")
    size = size_label(int(game["n"]))
    lettered([left, right], [f"Some paths, {size}", "More experts come nearer"])
    headline(figure, "Section 5's rule stays below its bound, against independent experts")
    return figure
