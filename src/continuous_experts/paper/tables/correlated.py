"""Our experiment on the conjecture of Section 6: the unhalved rule against correlated Brownian
experts. The conjecture asks that Φ/(n√t) stay above some negative constant; its least
value over all steps is given for the median path and the worst. A crossing is one of λ(3n
− 1)√t, with an exact 95% interval."""

from collections.abc import Iterator

from ..maths.intervals import frequency
from ..results import Results
from . import Row

SECTION = "open"


def rows(results: Results) -> Iterator[Row]:
    for run in results.all("continuous/hypergeometric-unhalved/*"):
        for n in run["n"].values:
            at = run[["least_potential", "worst_ratio"]].sel(n=n).dropna("path")
            yield {
                "covariance": run.adversary,
                "n": n,
                "paths": at.sizes["path"],
                "least Φ/(n√t), median": float(at["least_potential"].median()),
                "worst": float(at["least_potential"].min()),
                "largest ratio": float(at["worst_ratio"].max()),
                **frequency(int((at["worst_ratio"] > 1).sum()), at.sizes["path"]),
            }
