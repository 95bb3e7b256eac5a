"""Ours: sequences on which the unhalved rule exceeds λ(n − 1)√T, replayed in ball
arithmetic. So the 2 cannot simply be dropped from Theorem 4.6. In a W round one expert gains
1 and the other n − 1 gain −1; an L round is the reverse. Ignore the spaces."""

import textwrap
from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "open"


def rows(results: Results) -> Iterator[Row]:
    found = results.one("experiments/counterexample")
    for n in found["n"].values:
        at = found.sel(n=n)
        sequence = at["sequence"].item()
        yield {
            "n": n,
            "T": len(sequence) or None,
            "λ(n − 1)": float(at["bound"]),
            "regret / √T, less that": float(at["scaled_regret"] - at["bound"])
            if sequence
            else None,
            "proved larger": bool(at["certified"]),
            "sequence": " ".join(textwrap.wrap(sequence, 10)) or "none found",
        }
