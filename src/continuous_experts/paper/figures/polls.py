"""Real forecasts: our scale-free form of Section 4's rule combines five pollsters, to match
FiveThirtyEight's approval rating. It shifts weight among them, and ends with less squared error
than any. Data: FiveThirtyEight, as shipped in river's TrumpApproval."""

import numpy as np
from matplotlib import dates
from matplotlib.figure import Figure

from ...plotting import (
    BOUND,
    GREY,
    LIGHT_GREY,
    CurveEnd,
    Page,
    colour,
    headline,
    label_ends,
    lettered,
    styled,
)
from ..results import Results

SECTION = "forecasts"

_POLLSTERS = {  # in no rule's colour
    "gallup": ("Gallup", "#4477AA"),
    "ipsos": ("Ipsos", "#EE8866"),
    "morning_consult": ("Morning Consult", "#AAAA00"),
    "rasmussen": ("Rasmussen", "#44BB99"),
    "you_gov": ("YouGov", "#BB77CC"),
}
_LINES = 8  # of text, beside a panel


@styled
def draw(results: Results, page: Page) -> Figure:
    polls = results.one("experiments/polls")
    figure, (ratings, weights, regret) = page.panels(3, height=12, across=1)
    t = polls["t"]
    shade = colour(polls.algorithm)

    low = polls["forecast"].min("expert")
    high = polls["forecast"].max("expert")
    ratings.fill_between(t, low, high, color=LIGHT_GREY, linewidth=0)
    ratings.plot(t, polls["outcome"], color="black", linewidth=0.6)
    ratings.plot(t, polls["prediction"], color=shade, linewidth=0.6)
    ratings.set_ylabel("approval (%)")
    ends = [
        CurveEnd("five pollsters", float(high[-1]), GREY),
        CurveEnd("FiveThirtyEight", float(polls["outcome"][-1]), "black"),
        CurveEnd("combined", float(polls["prediction"][-1]), shade),
    ]
    label_ends(ratings, ends, _LINES)

    names, shades = zip(*(_POLLSTERS[name] for name in polls["expert"].values), strict=True)
    weights.stackplot(t, polls["weights"].T, colors=shades)
    weights.set(ylabel="weight", ylim=(0, 1))
    last = polls["weights"].values[-1]
    label_ends(weights, list(zip(names, np.cumsum(last) - last / 2, shades, strict=True)), _LINES)

    to_the_best = polls["regret"].max("expert")
    regret.axhline(0, color=GREY, linewidth=0.5)
    regret.plot(t, polls["bound"], **BOUND)
    regret.plot(t, to_the_best, color=shade)
    regret.locator_params(axis="y", nbins=6)  # or no tick would be below 0
    regret.set_ylabel("total regret")
    ends = [
        CurveEnd("proved bound", float(polls["bound"][-1]), "black"),
        CurveEnd("regret to the\nbest pollster", float(to_the_best[-1]), shade),
    ]
    label_ends(regret, ends, _LINES)

    for axes in figure.axes:
        axes.margins(x=0)
        axes.xaxis.set_major_locator(dates.YearLocator())
        axes.xaxis.set_major_formatter(dates.DateFormatter("%Y"))
    titles = [
        "It mixes five polls, to match a rating",
        "The weights shift",
        "It has less squared error than any poll",
    ]
    lettered(figure.axes, titles)
    headline(figure, "Our scale-free rule, on polls of a president's approval")
    return figure
