"""Copying every expert of the Hadamard experiment harms the rules that are tuned by ln n, and
leaves the paper's rule as it was. The table has those that lie above the frame."""

from matplotlib.figure import Figure

from ...adversaries.hadamard import DISTINCT
from ..results import Results
from ..style import Page, colour, label_ends, plain, styled

SECTION = "rivals"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=30)
    regrets = {
        p.algorithm: p["hadamard"].sortby("copies").dropna("copies")
        for p in results.all("profiles/*")
    }
    ends = []
    for name, regret in regrets.items():
        if regret.size and regret.max() < 2.5 * regrets["hypergeometric"].max():
            width = 2.2 if name == "hypergeometric" else 1
            axes.plot(
                DISTINCT * regret["copies"], regret, ".-", color=colour(name), linewidth=width
            )
            ends.append((plain(name), float(regret[-1]), colour(name)))
    axes.set(xscale="log", xlabel="number of experts, with copies", ylabel="final regret")
    axes.margins(x=0.01)
    label_ends(axes, ends, 27)
    return figure
