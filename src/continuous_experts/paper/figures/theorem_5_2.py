"""Theorem 5.2, simulated: against independent Brownian experts, the unhalved rule stays under
λ(3n − 1)√t, and nears it as n grows. Each dot on the right is one path; the line is
their mean, with its 95% interval."""

import numpy as np
from matplotlib.figure import Figure

from ...bench.intervals import mean_and_margin
from ...plotting import BOUND, Page, colour, styled
from ..results import Results
from . import _panels

SECTION = "5"


@styled
def draw(results: Results, page: Page) -> Figure:
    runs = results.all("continuous/hypergeometric-unhalved/independent")
    figure, (left, right) = page.panels(2)
    _panels.regret_over_time(left, runs, "To the best expert")

    runs += results.all("experiments/many_experts")
    ratios = {int(n): run["worst_ratio"].sel(n=n).values for run in runs for n in run["n"].values}
    sizes = sorted(ratios)
    shade = colour("hypergeometric-unhalved")
    for n, values in ratios.items():
        right.plot(np.full(values.size, n), values, ".", color=shade, alpha=0.3, markeredgewidth=0)
    mean, margin = np.transpose([mean_and_margin(ratios[n]) for n in sizes])
    right.errorbar(sizes, mean, margin, color=shade, capsize=3)
    right.axhline(1, **BOUND)
    right.set(xscale="log", xlabel="$n$", ylabel="largest regret / bound", title="Over every step")
    right.set_ylim(bottom=0)
    return figure
