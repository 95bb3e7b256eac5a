"""With few experts, Theorem 4.6's bound is more than three times the minimax value, which is the
edge of the grey region. MWU, and the rules that are made for two experts, promise less regret. All
are proved bounds, at the grid's T. The table has all the rules."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...plotting import Page, colour, headline, label_ends, note, plain, styled
from ..results import Results
from ..tables.small_n import MINIMAX
from . import _rules
from ._rules import PAPER

SECTION = "rivals"

_CHOSEN = (PAPER, "mwu-anytime", "mwu-fixed")
_NAME = 12  # characters in a line
_FRAME = 1.4  # its height, in units of the paper's largest guarantee


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=22)
    profiles = results.all("profiles/*")
    bounds = pd.DataFrame({one.algorithm: one["few_guarantee"].to_series() for one in profiles})
    bounds = bounds.loc[:, bounds.max() < _FRAME * bounds[PAPER].max()]
    is_for_two = bounds.count() == 1

    sizes, minimax = np.transpose(list(MINIMAX.items()))
    _rules.floor(axes, sizes, minimax, "No player does better, even knowing $T$")
    ends = _rules.curves(axes, bounds.loc[:, ~is_for_two], _CHOSEN, linestyle="--")
    for rule in bounds.columns[is_for_two]:
        point = 2, bounds[rule].max()
        axes.plot(*point, "o", color=colour(rule), clip_on=False, zorder=4)
        note(axes, plain(textwrap.fill(_rules.label(rule), _NAME)), point, "left", colour(rule))
    axes.set(xticks=list(MINIMAX), ylim=(0, None))
    axes.set_xlim(2 - 2.2 * _NAME / page.lines_across, max(MINIMAX))  # with room for those names
    axes.set(xlabel="experts $n$", ylabel=r"bound on regret / $\sqrt{T}$")
    label_ends(axes, ends, lines=18)
    headline(figure, "With few experts, Theorem 4.6 is far from optimal")
    return figure
