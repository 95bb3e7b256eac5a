"""Theorem 3.4, simulated: continuous MWU's bounds are nearly attained, though random paths stay
further below. A steered path is a Brownian path whose signs a search has chosen: it stalls, and
then one expert sprints. The random paths are those of every covariance process."""

from matplotlib.figure import Figure

from ...plotting import Page, headline, lettered, name_of, size_label, styled
from ..results import Results
from . import _theorem

SECTION = "3"

_RULES = ("mwu-fixed", "mwu-anytime")


@styled
def draw(results: Results, page: Page) -> Figure:
    figure, panels = page.panels(4, height=15)
    steering = results.one("experiments/steering")
    titles = []
    for rule, left, right in zip(_RULES, panels[::2], panels[1::2], strict=True):
        path = _theorem.steered_path(steering, rule, _theorem.SHOWN_N)
        games = _theorem.at_one_size(results.all(f"continuous/{rule}/*"))
        _theorem.against_bound(left, path, rule, "Theorem 3.4")
        _theorem.random_games(right, games, rule, "Theorem 3.4")
        titles.append(f"{name_of(rule)}, worst found, {size_label(int(path['n']))}")
        titles.append(f"{name_of(rule)}, random games, {size_label(int(games[0]['n']))}")
    lettered(panels, titles)
    headline(figure, "Both bounds on continuous MWU hold, and are nearly attained")
    return figure
