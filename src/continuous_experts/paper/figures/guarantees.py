"""Proved bounds on ε-quantile regret, with 2^20 experts. Theorem 4.6's is below NormalHedge.DT's,
and hides erfi betting's, which equals it. Our ladder's is lower still. MWU's are flat, as they are
about the best expert alone. The floor is the expected regret against fair coins. The table has the
higher bounds too."""

from matplotlib.figure import Figure

from ...plotting import Page, headline, label_ends, size_label, styled
from ..results import Results
from ..tables.guarantees import FLOOR, HEDGE, curves
from . import _rules
from ._rules import PAPER

SECTION = "rivals"

_CHOSEN = (PAPER, "ladder", "mwu-anytime", "mwu-fixed", "normalhedge-dt")
_FRAME = 1.22  # its height, in units of the paper's largest guarantee


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=25)
    guarantees = curves(results).sort_index(ascending=False).drop(columns=HEDGE)
    eps = guarantees.index
    _rules.floor(axes, eps.to_numpy(), guarantees.pop(FLOOR).to_numpy())

    in_frame = guarantees.max() < _FRAME * guarantees[PAPER].max()
    ends = _rules.curves(axes, guarantees.loc[:, in_frame], _CHOSEN, linestyle="--")
    axes.set(xscale="log", xlim=(eps[0], eps[-1]), ylim=(0, None))
    axes.set_xlabel(r"top fraction $\varepsilon$")
    axes.set_ylabel(r"bound on quantile regret / $\sqrt{T}$")
    size = size_label(int(results.one(f"profiles/{PAPER}").attrs["many"]))
    label_ends(axes, ends, lines=21)
    headline(figure, rf"With {size}, Theorem 4.6 improves on MWU only for large $\varepsilon$")
    return figure
