"""Ours: the best constant of quantile regret is √2. Each line is a proved bound on ε-quantile
regret, over √(t ln(1/ε)). Theorem 4.6's tends to 2√2, and the ladder's to √2, though slowly (N.9).
With enough experts, no player can promise to stay in the grey region, whose edge tends to √2 too
(N.12)."""

import numpy as np
from matplotlib.figure import Figure

from ...algorithms._factor import quantile_factor
from ...algorithms.ladder import Ladder
from ...algorithms.nested import NestedHedge
from ...plotting import GREY, Page, colour, headline, label_ends, note, styled
from ...state import Game
from ..results import Results
from ._rules import PAPER, end_of, floor

SECTION = "open"

_MOST_DIGITS = 300  # of 1 / eps, which is about as far as floats go
_TICKS = (1, 6, 40, _MOST_DIGITS)


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=22)
    digits = np.geomspace(1, _MOST_DIGITS, 120)
    eps = 10.0**-digits
    root_log = np.sqrt(-np.log(eps))
    game = Game(np.array([eps.min(), 1.0]))
    guarantees = {
        PAPER: quantile_factor(eps),
        "nested-hedge": NestedHedge().factor(game, eps),
        "ladder": Ladder().factor(game, eps),
    }
    ends = []
    for rule, over_root_t in guarantees.items():
        constant = over_root_t / root_log
        axes.plot(digits, constant, "--", color=colour(rule))
        ends.append(end_of(rule, constant[-1]))

    floor(axes, digits, np.sqrt(2) - 3 / root_log)
    for limit, name in ((np.sqrt(2), r"$\sqrt{2}$"), (np.sqrt(8), r"$2\sqrt{2}$")):
        axes.axhline(limit, color=GREY, linewidth=0.5, zorder=0)
        note(axes, name, (1, limit), "above right", GREY)
    axes.set(xscale="log", xlim=(1, _MOST_DIGITS), ylim=(0, None))
    axes.set_xticks(_TICKS, [f"$10^{{-{tick}}}$" for tick in _TICKS])
    axes.minorticks_off()
    axes.set_xlabel(r"top fraction $\varepsilon$, on the scale $\ln \ln (1/\varepsilon)$")
    axes.set_ylabel(r"bound / $\sqrt{t\,\ln(1/\varepsilon)}$")
    label_ends(axes, ends, lines=18)
    headline(figure, r"As $\varepsilon \to 0$, the best constant of quantile regret is $\sqrt{2}$")
    return figure
