"""The least drift D over the box of the journal's Figure 2, by search. D / n keeps falling, as
the paper concludes. No value of D in the box can exceed the ceiling in size, so the
journal's right panel, which reaches about −1.8e49 at n = 10000, does not reproduce."""

from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "6"


def rows(results: Results) -> Iterator[Row]:
    drift = results.one("experiments/drift")
    for n in drift["n"].values[::4]:  # the powers of 10
        box = drift.sel(n=n)
        yield {
            "n": n,
            "min D": float(box["least"]),
            "min D / n": float(box["least"] / n),
            "ceiling on |D|": float(box["ceiling"]),
        }
