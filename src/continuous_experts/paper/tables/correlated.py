"""Our experiment on the conjecture of Section 6: the unhalved rule against correlated Brownian
experts. The conjecture asks that Φ/(n√t) stay above some negative constant; its least
value over all steps is given for the median path and the worst. The frequency is
that of regret crossing λ(3n − 1)√t, with an exact 95% interval. Random paths fail to find the
crossings that N.14 proves."""

from collections.abc import Iterator

from ...bench.intervals import frequency
from ..results import Results
from . import Row

SECTION = "open"


def rows(results: Results) -> Iterator[Row]:
    for run in results.all("continuous/hypergeometric-unhalved/*"):
        for n in run["n"].values:
            paths = run[["least_potential", "worst_ratio"]].sel(n=n).dropna("path")
            count = paths.sizes["path"]
            crossings = int((paths["worst_ratio"] > 1).sum())
            yield {
                "covariance": run.adversary,
                "n": n,
                "paths": count,
                "least Φ/(n√t), median": float(paths["least_potential"].median()),
                "worst": float(paths["least_potential"].min()),
                "largest ratio": float(paths["worst_ratio"].max()),
                **frequency(crossings, count),
            }
