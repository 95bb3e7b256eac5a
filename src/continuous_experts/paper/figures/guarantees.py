"""Worst-case guarantees with 2^20 experts. Of those that do not depend on n, our nested Hedge is
below Theorem 4.6 for every ε, and so is plain Hedge over this range. The grey region is out of any
rule's reach. The table has those that lie above the frame."""

from matplotlib.figure import Figure

from ..results import Results
from ..style import GREY, Page, colour, label_ends, plain, styled
from ..tables.guarantees import FLOOR, HEDGE, curves

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=34)
    table = curves(results)
    floor, top = table.pop(FLOOR), 2.1 * table["hypergeometric"].max()
    axes.fill_between(table.index, 0, floor, color="#dddddd", linewidth=0)
    ends = [(FLOOR, floor.iloc[0], GREY)]
    for name, values in table.loc[:, table.max() < top].items():
        shade = colour("mwu-anytime" if name == HEDGE else name)
        paper = name == "hypergeometric"
        axes.plot(
            values,
            ":" if name == HEDGE else "--",
            color=shade,
            linewidth=2.2 if paper else 1,
            zorder=2 + paper,
        )
        ends.append(("MWU, by ε (dotted)" if name == HEDGE else plain(name), values.iloc[0], shade))
    axes.set(xscale="log", xlim=(table.index[-1], table.index[0]), ylim=(0, None))
    axes.set(xlabel=r"$\varepsilon$", ylabel=r"bound on quantile regret / $\sqrt{T}$")
    label_ends(axes, ends, 31)
    return figure
