"""Our experiment: against fair coins in discrete time, the unhalved rule nears λ(3n)√t as n grows,
and was not seen to cross it. Left: the share of paths whose regret ever exceeds a given fraction
of it. Right: the frequency of a crossing, with an exact 95% interval."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..results import Results
from ..style import BOUND, Page, colour, shades, size_label, styled
from ..tables.fair_coins import rows

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (left, right) = page.panels(2)
    ratios, rule = results.one("experiments/fair_coins")["worst_ratio"], "hypergeometric-unhalved"
    for n, shade in zip(ratios["n"].values, shades(rule, ratios.sizes["n"]), strict=True):
        left.ecdf(
            ratios.sel(n=n).dropna("path"), complementary=True, color=shade, label=size_label(n)
        )
    left.axvline(1, **BOUND)
    left.set(
        xlabel=r"regret / $\lambda(3n)\sqrt{t}$",
        ylabel="share of paths that exceed it",
        xlim=(0, None),
    )
    left.legend(loc="lower left")
    table = pd.DataFrame(rows(results))
    margins = np.abs(table[["95% low", "95% high"]].T - table["frequency"])
    right.errorbar(table["n"], table["frequency"], margins, fmt="o", color=colour(rule), capsize=3)
    right.set(xscale="log", xlabel="$n$", ylabel="frequency of a crossing")
    return figure
