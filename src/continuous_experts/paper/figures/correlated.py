"""Our experiment on the conjecture of Section 6: random paths fail to find the
steered one that breaks the unhalved rule (N.14).
Left: the least potential of any path at any step. The conjecture says that it is
−O(n√t), and for independent experts it is above the dashed line. Right: the largest regret over
λ(3n − 1)√t, a theorem for independent experts only."""

from matplotlib.figure import Figure

from ...plotting import BOUND, Page, styled
from ..results import Results
from . import _panels

SECTION = "open"


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, (left, right) = page.panels(2)
    runs = results.all("continuous/hypergeometric-unhalved/*")
    _panels.by_adversary(left, runs, [run["least_potential"].min("path") for run in runs])
    left.axvline(-1, **BOUND)
    left.locator_params(axis="x", nbins=5)
    left.set(xlabel=r"least $\Phi\,/\,n\sqrt{t}$", title="Over every step")
    _panels.ratios_by_adversary(right, runs)
    return figure
