"""Ours: nested Hedge reaches the constant √2, though slowly. Each line is a proved guarantee on
ε-quantile regret, over √(t ln(1/ε)); the dotted one varies with t, and is its largest at 40 times.
The paper's tends to 2√2. No rule can do better than √2, by
the lower bound that the paper cites. The √2 rule's closed form tends to it, beyond the frame."""

import numpy as np
from matplotlib.figure import Figure

from ...algorithms.hypergeometric import quantile_factor
from ...algorithms.mwu import Hedge
from ...algorithms.nested import NestedHedge, NestedHedgeSqrt2
from ...state import Game
from ..results import Results
from ..style import GREY, Page, colour, label_ends, styled

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=26)
    digits = np.geomspace(1, 300, 120)
    eps, game = 10.0**-digits, Game(np.array([1e-300, 1.0]))
    s = np.sqrt(-2 * np.log(eps))
    full = NestedHedgeSqrt2().full_bound(game, times := np.geomspace(1, 1e6, 40).round(), eps)
    curves = {
        "Theorem 4.6": ("hypergeometric", "--", quantile_factor(eps)),
        "plain-hedge, off the top": ("plain-hedge", "--", Hedge().factor(game, eps)),
        "nested-hedge": ("nested-hedge", "--", NestedHedge().factor(game, eps)),
        "√2 rule, closed form": ("nested-hedge-sqrt2", "--", s + 2 + 4 * np.log(s + 2)),
        "√2 rule, full bound": ("nested-hedge-sqrt2", ":", (full.T / np.sqrt(times)).max(axis=1)),
    }
    ends, top = [], 5.0
    for label, (name, line, values) in curves.items():
        scaled = values / np.sqrt(-np.log(eps))
        axes.plot(digits, scaled, line, color=colour(name))
        ends.append((label, min(scaled[-1], top), colour(name)))
    for value, label in ((np.sqrt(2), r"$\sqrt{2}$"), (np.sqrt(8), r"$2\sqrt{2}$")):
        axes.axhline(value, color=GREY, linewidth=0.6, zorder=0)
        axes.text(1.05, value - 0.04, label, color=GREY, va="top")
    axes.set(xscale="log", xlim=(1, 300), ylim=(1, top), xlabel=r"$\varepsilon$")
    axes.set_xticks([1, 6, 40, 300], [f"$10^{{-{k}}}$" for k in (1, 6, 40, 300)])
    axes.minorticks_off()
    axes.set_ylabel(r"guarantee / $\sqrt{t \ln(1/\varepsilon)}$")
    label_ends(axes, ends, 20)
    return figure
