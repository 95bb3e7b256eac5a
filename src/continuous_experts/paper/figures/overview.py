"""The paper's four bounds, and how near games come to them. On the scale √(ln n), each bound's
constant is its slope. Dots are the worst simulated games: steered paths for Theorems 3.4 and 4.5,
and independent Brownian experts for Theorem 5.2. Rings are games in rounds, for Theorem 4.6.
Theorems 4.5 and 4.6 are shown at ε = 1/n, and fixed-time MWU at t = T. The floor is every player's
expected regret against independent experts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ..._checks import Array
from ...plotting import (
    GREY,
    Colour,
    CurveEnd,
    Page,
    colour,
    headline,
    label_ends,
    styled,
)
from ...plotting.labels import written
from ...special import lam
from ..maths import bounds
from ..maths.exact import expected_maximum
from ..results import Results
from ._rules import PAPER, UNHALVED, floor

SECTION = "verdicts"

_TICKS = (2, 16, 256, 2**20, 2**40)


class _Theorem(NamedTuple):
    label: str
    bound: Callable[[Array], Array]
    """On regret over sqrt t, by n."""


_THEOREMS = {
    PAPER: _Theorem(
        "Theorems 4.5, 4.6\nat $\\varepsilon = 1/n$\nslope $2\\sqrt{2}$", lambda n: 2 * lam(n - 1)
    ),
    "mwu-anytime": _Theorem("Theorem 3.4\nanytime MWU\nslope $2$", bounds.anytime_mwu),
    UNHALVED: _Theorem(
        "Theorem 5.2\nindependent experts\nslope $\\sqrt{2}$", lambda n: lam(3 * n - 1)
    ),
    "mwu-fixed": _Theorem(
        "Theorem 3.4\nfixed-time MWU\nslope $\\sqrt{2}$", lambda n: np.sqrt(2 * np.log(n))
    ),
}


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=30)
    steering = results.one("experiments/steering")
    sprints = results.all("experiments/sprint")
    independent = results.all("continuous/hypergeometric-unhalved/independent")
    independent += results.all("experiments/many_experts")
    n = np.geomspace(2, max(int(run["n"].max()) for run in [steering, *sprints, *independent]))

    for rule in steering["algorithm"].values:
        _worst_games(axes, rule, [steering.sel(algorithm=rule)])
    _worst_games(axes, UNHALVED, independent)
    _worst_games(axes, PAPER, sprints, in_rounds=True)
    ends = []
    for rule, theorem in _THEOREMS.items():
        bound = theorem.bound(n)
        axes.plot(_place(n), bound, "--", color=colour(rule))
        ends.append(CurveEnd(theorem.label, bound[-1], colour(rule)))
    least = np.array([expected_maximum(size) for size in n])
    floor(axes, _place(n), least, "No player does better\n(Proposition 5.3)")

    axes.plot([], "--", color=GREY, label="proved bound")
    _mark(axes, [], [], GREY, in_rounds=False).set_label("worst simulated game")
    _mark(axes, [], [], GREY, in_rounds=True).set_label("the same, in discrete time")
    axes.legend(loc="upper left", borderaxespad=0.2, handlelength=1.5)
    ticks = [tick for tick in _TICKS if tick <= n[-1]]
    axes.set_xticks(_place(np.array(ticks)), [f"${written(tick)}$" for tick in ticks])
    axes.set(xlim=_place(n[[0, -1]]), ylim=(0, None), ylabel=r"regret / $\sqrt{t}$")
    axes.set_xlabel(r"experts $n$, on the scale $\sqrt{\ln n}$")
    label_ends(axes, ends, lines=18)
    for name in axes.texts:
        name.set_linespacing(1.55)  # or a root sign touches the line above
    headline(figure, "The paper's bounds, and the worst games found")
    return figure


def _place(n: Array) -> Array:
    return np.asarray(np.sqrt(np.log(n)))


def _worst_games(
    axes: Axes, rule: str, runs: Sequence[xr.Dataset], in_rounds: bool = False
) -> None:
    for run in runs:
        n = run["n"].values.astype(float)
        ratios = run["worst_ratio"]
        if rule == PAPER:  # only a ratio at ε = 1/n is one of regret to the best expert
            ratios = ratios.where(np.rint(run["worst_eps"] * run["n"]) == 1)
        worst = ratios.max([dim for dim in ratios.dims if dim != "n"]).values
        regret = worst * _THEOREMS[rule].bound(n)
        _mark(axes, _place(n), regret, colour(rule), in_rounds).set_clip_on(False)


def _mark(axes: Axes, x: ArrayLike, y: ArrayLike, shade: Colour, in_rounds: bool) -> Line2D:
    (marks,) = axes.plot(x, y, "o", color=shade, markersize=3.5, zorder=3)
    if in_rounds:
        marks.set(markersize=6.5, markerfacecolor="none", markeredgewidth=0.7)
    return marks
