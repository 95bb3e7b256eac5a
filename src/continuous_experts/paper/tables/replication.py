"""Final regret in the Hadamard experiment (the set-up as replicated by Negrea et al.), as each
of its 126 experts is copied. The game is deterministic. Rules that are tuned by ln n get
worse; the paper's rule does not notice the copies."""

from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "rivals"


def rows(results: Results) -> Iterator[Row]:
    played = [profile for profile in results.all("profiles/*") if profile["hadamard"].count()]
    for profile in sorted(played, key=lambda profile: float(profile["hadamard"][0])):
        regrets = profile["hadamard"].to_series().items()
        yield {
            "algorithm": profile.algorithm,
            **{f"× {copies}": value for copies, value in regrets},
        }
