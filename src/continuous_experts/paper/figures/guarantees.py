"""Worst-case guarantees with 2^20 experts. Of those that do not depend on n, our nested Hedge is
below Theorem 4.6 for every ε, and so is plain Hedge over this range. The grey region is out of any
rule's reach. erfi-betting's line lies on the paper's. The table has those above the frame."""

from matplotlib.figure import Figure

from ...plotting import GREY, LIGHT_GREY, CurveEnd, Page, colour, label_ends, plain, styled
from ..results import Results
from ..tables.guarantees import FLOOR, HEDGE, curves

SECTION = "rivals"

_PAPER = "hypergeometric"
_FRAME = 2.1  # its height, in units of the paper's largest guarantee


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=34)
    guarantees = curves(results)
    eps = guarantees.index  # descending, so a curve's first value is at the right edge
    floor = guarantees.pop(FLOOR)
    axes.fill_between(eps, 0, floor, color=LIGHT_GREY, linewidth=0)
    ends = [CurveEnd(FLOOR, floor.iloc[0], GREY)]

    top = _FRAME * guarantees[_PAPER].max()
    for name in guarantees.columns[guarantees.max() < top]:
        curve = guarantees[name]
        label = plain(name)
        shade = colour(name)
        if name == _PAPER:
            axes.plot(
                curve, "--", color=shade, linewidth=2.2, zorder=1.5
            )  # under one that equals it
        elif name == HEDGE:
            label = "MWU, by ε (dotted)"
            shade = colour("mwu-anytime")
            axes.plot(curve, ":", color=shade, linewidth=1)
        else:
            axes.plot(curve, "--", color=shade, linewidth=1)
        ends.append(CurveEnd(label, curve.iloc[0], shade))
    axes.set(xscale="log", xlim=(eps[-1], eps[0]), ylim=(0, None))
    axes.set(xlabel=r"$\varepsilon$", ylabel=r"bound on quantile regret / $\sqrt{T}$")
    label_ends(axes, ends, lines=31)
    return figure
