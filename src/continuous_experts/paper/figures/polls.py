"""Real forecasts: the scale-free rule combines five pollsters to match FiveThirtyEight's
approval rating. It shifts weight among them, and ends with less loss than any. Its guarantee
holds with room to spare. Data: FiveThirtyEight, as shipped in river's TrumpApproval."""

from matplotlib import dates
from matplotlib.figure import Figure

from ...plotting import BOUND, GREY, LIGHT_GREY, Page, colour, legend_beside, plain, styled
from ..results import Results

SECTION = "forecasts"

_POLLSTER_COLOURS = ["#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB"]  # no algorithm's


@styled
def draw(results: Results, page: Page) -> Figure:
    polls = results.one("experiments/polls")
    figure, (ratings, weights, regret) = page.panels(3, height=12, across=1)
    t = polls["t"]
    shade = colour(polls.algorithm)

    low = polls["forecast"].min("expert")
    high = polls["forecast"].max("expert")
    ratings.fill_between(t, low, high, color=LIGHT_GREY, linewidth=0, label="pollsters")
    ratings.plot(t, polls["outcome"], color="black", linewidth=0.7, label="target")
    ratings.plot(t, polls["prediction"], color=shade, linewidth=0.7, label="combined")
    ratings.set_ylabel("approval (%)")

    names = [plain(name) for name in polls["expert"].values]
    weights.stackplot(t, polls["weights"].T, labels=names, colors=_POLLSTER_COLOURS)
    weights.set(ylabel="weight", ylim=(0, 1))

    regret.axhline(0, color=GREY, linewidth=0.5)
    regret.plot(t, polls["bound"], label="guarantee", **BOUND)
    regret.plot(t, polls["regret"].max("expert"), color=shade, label="to the best")
    regret.locator_params(axis="y", nbins=6)  # or no tick would be below 0
    regret.set_ylabel("regret (squared points)")

    for axes in figure.axes:
        axes.margins(x=0)
        axes.xaxis.set_major_locator(dates.YearLocator())
        axes.xaxis.set_major_formatter(dates.DateFormatter("%Y"))
        legend_beside(axes)
    return figure
