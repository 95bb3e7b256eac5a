"""Copying every expert of the Hadamard experiment harms the rules that are tuned by ln n, and
leaves Section 4's rule as it was. The game is deterministic. The table has all the rules."""

import pandas as pd
from matplotlib.figure import Figure

from ...adversaries.hadamard import DISTINCT
from ...plotting import Page, headline, label_ends, styled
from ..results import Results
from . import _rules
from ._rules import PAPER

SECTION = "rivals"

_CHOSEN = (PAPER, "mwu-anytime", "mwu-fixed", "adahedge", "nested-hedge-tuned")
_FRAME = 2.1  # its height, in units of the paper's rule's regret


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=24)
    profiles = results.all("profiles/*")
    regrets = pd.DataFrame({one.algorithm: one["hadamard"].to_series() for one in profiles})
    in_frame = regrets.max() < _FRAME * regrets[PAPER].max()
    ends = _rules.curves(axes, regrets.sort_index().loc[:, in_frame], _CHOSEN)
    axes.set(xscale="log", xlabel=f"copies of each of {DISTINCT} experts", ylabel="final regret")
    axes.set_xticks(regrets.index, map(str, regrets.index))
    axes.minorticks_off()
    axes.margins(x=0, y=0.15)
    axes.set_ylim(bottom=0)
    label_ends(axes, ends, lines=19)
    headline(figure, r"Copying the experts harms only rules that are tuned by $\ln n$")
    return figure
