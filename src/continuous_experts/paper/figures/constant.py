"""Ours: nested Hedge reaches the constant √2, though slowly. Each line is a proved guarantee on
ε-quantile regret, over √(t ln(1/ε)); the dotted one varies with t, and is its largest at 40 times.
The paper's tends to 2√2. No rule can do better than √2, by
the lower bound that the paper cites. The √2 rule's closed form tends to it, beyond the frame."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..._checks import Array
from ...algorithms._factor import quantile_factor
from ...algorithms.ladder import Ladder
from ...algorithms.nested import NestedHedge, NestedHedgeSqrt2
from ...plotting import GREY, CurveEnd, Page, colour, label_ends, styled
from ...state import Game
from ..maths import bounds
from ..results import Results

SECTION = "open"

_MOST_DIGITS = 300  # of 1 / eps, which is about as far as floats go
_TICKS = (1, 6, 40, _MOST_DIGITS)
_TOP = 5.0


class _Guarantee(NamedTuple):
    label: str
    algorithm: str
    over_root_t: Array | float
    linestyle: str = "--"


def _guarantees(eps: Array) -> list[_Guarantee]:
    game = Game(np.array([eps.min(), 1.0]))
    times = np.geomspace(1, 1e6, 40).round()
    full_bound = NestedHedgeSqrt2().full_bound(game, times, eps)  # [t, eps]
    largest = (full_bound / np.sqrt(times)[:, None]).max(axis=0)
    return [
        _Guarantee("Theorem 4.6", "hypergeometric", quantile_factor(eps)),
        _Guarantee("ladder", "ladder", Ladder().factor(game, eps)),
        _Guarantee("nested-hedge", "nested-hedge", NestedHedge().factor(game, eps)),
        _Guarantee("√2 rule, closed form", "nested-hedge-sqrt2", bounds.nested_root_2(eps)),
        _Guarantee("√2 rule, full bound", "nested-hedge-sqrt2", largest, linestyle=":"),
    ]


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=26)
    digits = np.geomspace(1, _MOST_DIGITS, 120)
    eps = 10.0**-digits
    ends = []
    for guarantee in _guarantees(eps):
        constant = guarantee.over_root_t / np.sqrt(-np.log(eps))
        shade = colour(guarantee.algorithm)
        axes.plot(digits, constant, guarantee.linestyle, color=shade)
        ends.append(CurveEnd(guarantee.label, min(constant[-1], _TOP), shade))
    for limit, label in ((np.sqrt(2), r"$\sqrt{2}$"), (np.sqrt(8), r"$2\sqrt{2}$")):
        axes.axhline(limit, color=GREY, linewidth=0.6, zorder=0)
        axes.annotate(label, (1, limit), (3, -2), textcoords="offset points", color=GREY, va="top")
    axes.set(xscale="log", xlim=(1, _MOST_DIGITS), ylim=(1, _TOP), xlabel=r"$\varepsilon$")
    axes.set_xticks(_TICKS, [f"$10^{{-{tick}}}$" for tick in _TICKS])
    axes.minorticks_off()
    axes.set_ylabel(r"guarantee / $\sqrt{t\,\ln(1/\varepsilon)}$")
    label_ends(axes, ends, lines=20)
    return figure
