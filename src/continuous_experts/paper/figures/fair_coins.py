"""Our experiment: against fair coins in discrete time, Section 5's rule nears λ(3n)√t as n grows.
It is played with finite differences (unhalved), and with the derivative, which N.7 and N.8 are
about. For each, the first panel has the share of paths whose regret ever exceeds a given fraction
of that bound. The second has the frequency of a crossing, with an exact 95% interval."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._checks import Array
from ...plotting import BOUND, Page, colour, shades, size_label, styled
from ..results import Results
from ..tables.fair_coins import VARIABLES, ratios_by_n, rows

SECTION = "open"


def _tails(axes: Axes, rule: str, by_n: dict[int, Array]) -> None:
    for n, shade in zip(by_n, shades(rule, len(by_n)), strict=True):
        axes.ecdf(by_n[n], complementary=True, color=shade, label=size_label(n))
    axes.axvline(1, **BOUND)
    axes.set(
        title=rule,
        xlabel=r"regret / $\lambda(3n)\sqrt{t}$",
        ylabel="share of paths that exceed it",
        xlim=(0, None),
    )
    axes.legend(loc="lower left", handlelength=1)


def _crossings(axes: Axes, rule: str, table: pd.DataFrame) -> None:
    margins = np.abs(table[["95% low", "95% high"]].T - table["frequency"])
    axes.errorbar(table["n"], table["frequency"], margins, fmt="o", color=colour(rule), capsize=3)
    axes.set(xscale="log", xlabel="$n$", ylabel="frequency of a crossing", title=rule)
    axes.set_xticks(table["n"], table["n"])
    axes.minorticks_off()


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, panels = page.panels(2 * len(VARIABLES))
    table = pd.DataFrame(rows(results))
    for rule, first, second in zip(VARIABLES, panels[::2], panels[1::2], strict=True):
        _tails(first, rule, ratios_by_n(results, rule))
        _crossings(second, rule, table[table["rule"] == rule])
    return figure
