"""Copying every expert of the Hadamard experiment harms the rules that are tuned by ln n, and
leaves the paper's rule as it was. The table has those that lie above the frame."""

from matplotlib.figure import Figure

from ...adversaries.hadamard import DISTINCT
from ...plotting import CurveEnd, Page, colour, label_ends, plain, styled
from ..results import Results

SECTION = "rivals"

_PAPER = "hypergeometric"
_FRAME = 2.5  # its height, in units of the paper's rule's regret


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (axes,) = page.panels(height=30)
    regrets = {
        profile.algorithm: profile["hadamard"].sortby("copies").dropna("copies")
        for profile in results.all("profiles/*")
    }
    top = _FRAME * regrets[_PAPER].max()
    ends = []
    for name, regret in regrets.items():
        if regret.size and regret.max() < top:
            experts = DISTINCT * regret["copies"]
            width = 2.2 if name == _PAPER else 1
            axes.plot(experts, regret, ".-", color=colour(name), linewidth=width)
            ends.append(CurveEnd(plain(name), float(regret[-1]), colour(name)))
    axes.set(xscale="log", xlabel="number of experts, with copies", ylabel="final regret")
    axes.margins(x=0.01)
    label_ends(axes, ends, lines=27)
    return figure
