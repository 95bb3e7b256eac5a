"""The journal's Figure 2, recomputed: the drift D, its sBHT, at x = (a, b, ..., b), with one expert
set against the rest. (a) Where D is below (4 − 3n)/2. These are the journal's values, though its
caption gives a tenfold n. (b) The least D per expert, for a and b up to λ(3n), keeps falling, which
suggests that no constant times −n bounds D. The journal's values here are some 44 orders of
magnitude larger."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...plotting import BOUND, Page, colour, headline, lettered, note, size_label, styled
from ..results import Results
from ._rules import UNHALVED

SECTION = "6"


@styled
def draw(results: Results, page: Page) -> Figure:
    drift = results.one("experiments/drift")
    figure, (left, right) = page.panels(2, height=21)
    cutoff = (4 - 3 * drift.contours_at) / 2
    levels = np.linspace(float(drift["drift"].min()), cutoff, 9)
    filled = left.contourf(drift["a"], drift["b"], drift["drift"], levels, cmap="cividis")
    corner = left.inset_axes((0.14, 0.84, 0.42, 0.04))
    key = figure.colorbar(filled, corner, orientation="horizontal", ticks=MaxNLocator(2))
    key.ax.set_title("sBHT", fontsize="small")
    key.ax.tick_params(labelsize="small")
    left.set(xlabel="regret $a$ to the one", ylabel="regret $b$ to the rest")

    n = drift["n"].values
    least = drift["least"].values / n
    cutoffs = (4 - 3 * n) / (2 * n)
    right.plot(n, least, "o-", color=colour(UNHALVED), markersize=3)
    right.plot(n, cutoffs, **BOUND)
    note(right, "$(4 - 3n)/2n$", (n[-1], cutoffs[-1]), "below left")
    right.set(xscale="log", xlabel="experts $n$", ylabel=r"least sBHT $/\,n$, by search")
    size = size_label(drift.contours_at)
    lettered([left, right], [f"Below $(4 - 3n)/2$, {size}", "Per expert, it keeps falling"])
    headline(figure, "When one expert gains what the rest lose, sBHT falls faster than $-n$")
    return figure
