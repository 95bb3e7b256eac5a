"""Ours: sequences on which the unhalved rule exceeds λ(n − 1)√T, replayed in ball
arithmetic. So the 2 cannot simply be dropped from Theorem 4.6. In a W round one expert gains
1 and the other n − 1 gain −1; an L round is the reverse. Ignore the spaces."""

import textwrap
from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "open"

_GROUP = 10  # letters between spaces, so that a long sequence can wrap


def rows(results: Results) -> Iterator[Row]:
    searches = results.one("experiments/counterexample")
    for n in searches["n"].values:
        found = searches.sel(n=n)
        sequence = found["sequence"].item()
        excess = float(found["scaled_regret"] - found["bound"])
        yield {
            "n": n,
            "T": len(sequence) if sequence else None,
            "λ(n − 1)": float(found["bound"]),
            "regret / √T, less that": excess if sequence else None,
            "proved larger": bool(found["certified"]),
            "sequence": " ".join(textwrap.wrap(sequence, _GROUP)) if sequence else "none found",
        }
