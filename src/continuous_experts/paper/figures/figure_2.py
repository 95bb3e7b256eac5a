"""The journal's Figure 2, recomputed: the drift D at x = (a, b, ..., b), with one expert set
against the rest. Left: where D is below (4 − 3n)/2; these are the journal's values, though
its caption gives a tenfold n. Right: the least D per expert keeps falling, so D is not
bounded by −O(n). The journal's right panel is larger by some 44 orders of magnitude."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...plotting import BOUND, Page, colour, size_label, styled
from ..results import Results

SECTION = "6"


@styled
def draw(results: Results, page: Page) -> Figure:
    drift = results.one("experiments/drift")
    figure, (left, right) = page.panels(2)
    cutoff = (4 - 3 * drift.contours_at) / 2
    levels = np.linspace(float(drift["drift"].min()), cutoff, 9)
    filled = left.contourf(drift["a"], drift["b"], drift["drift"], levels, cmap="cividis")
    key = figure.colorbar(filled, ax=left, ticks=MaxNLocator(7))
    key.ax.set_title("drift $D$")
    left.set(xlabel="$a$", ylabel="$b$", title=size_label(drift.contours_at))

    n = drift["n"]
    shade = colour("hypergeometric-unhalved")
    right.plot(n, drift["least"] / n, "o-", color=shade, label="by search")
    right.plot(n, (4 - 3 * n) / (2 * n), label="$(4 - 3n)/2n$", **BOUND)
    right.set(xscale="log", xlabel="$n$", ylabel=r"$\min D\,/\,n$")
    right.set_title(r"Over $[0, \lambda(3n)]^2$")
    right.legend()
    return figure
