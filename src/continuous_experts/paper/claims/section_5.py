"""Section 5: independent experts."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ...algorithms.hypergeometric import Unhalved
from ...bench.intervals import mean_and_margin
from ...special import lam
from ..maths import formulas
from ..maths.exact import expected_maximum
from ..results import Results, settings_of
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import JOINT_LEVEL, Case, bounded, each_level
from ._library import plays_formula
from ._paths import extent, for_time_steps, step_error, worst_ratios

independent_drift = Claim(
    "5.1", "With Σ = I, the unhalved potential's drift is at least (2 − n)/(2√t)", proof="Lemma_5_1"
)


@claim(
    "5.2",
    "Independent experts: regret ≤ λ(3n − 1)√t ≤ √(2t ln n) + 6√t, for all t",
    "Theorem_5_2_for_every_path",
)
def independent_regret(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement").sel(covariance=["independent"])
    runs = results.all("continuous/hypergeometric-unhalved/independent")
    runs += results.all("experiments/many_experts")
    fewest_steps = min(settings_of(run)["steps"] for run in runs)
    error = step_error(refinement, ["hypergeometric-unhalved"], fewest_steps)

    # The proof ends at lambda(2n - 3), and an error in Phi / (n sqrt t) adds n times itself to that
    # argument. A tolerance is needed only if the sum passes the statement's 3n - 1.
    n = np.concatenate([run["n"] for run in runs])
    provable = lam(np.maximum((2 + error) * n - 3, 0))
    tolerance = for_time_steps(max(0, np.max(provable / lam(3 * n - 1)) - 1))
    yield bounded("regret", "simulated", extent(runs), worst_ratios(runs)).within(tolerance)
    yield plays_formula(Unhalved(), formulas.slope(divisor=1), continuous=True)


@claim(
    "5.3",
    "Independent experts: every player's expected regret is √(2t ln n)(1 − o(1))",
    "Proposition_5_3_Gaussian_half",
)
def expected_regret(results: Results) -> Iterator[Check]:
    five_players = [
        results.one("continuous/uniform/independent"),
        results.one("continuous/mwu-fixed/independent"),
        results.one("continuous/mwu-anytime/independent"),
        results.one("continuous/hypergeometric/independent"),
        results.one("continuous/hypergeometric-unhalved/independent"),
    ]
    yield _mean_is_expected_maximum(five_players)

    sizes = np.geomspace(2, 1e15, 30).round()
    ratios = [Case(expected_maximum(n) / np.sqrt(2 * np.log(n)), {"n": n}) for n in sizes]
    domain = "30 values of n from 2 to 1e15, by quadrature; the limit itself is not tested"
    yield bounded("E max ≤ √(2 ln n)", "searched", domain, ratios)


def _mean_is_expected_maximum(runs: list[xr.Dataset]) -> Check:
    """The games last one unit of time, so each expert's gain is a standard normal."""
    ends = [run.sel(n=n).isel(t=-1) for run in runs for n in run["n"].values]
    level = each_level(len(ends))
    mean, margin = np.transpose([mean_and_margin(end["regret"], level) for end in ends])
    exact = np.array([expected_maximum(int(end["n"])) for end in ends])

    def run(delta: float) -> Outcome:
        room = margin - np.abs(mean - (1 + delta) * exact)
        k = int(room.argmin())
        where = {
            "algorithm": ends[k].attrs["algorithm"],
            "n": int(ends[k]["n"]),
            "mean": mean[k],
            "interval": margin[k],
            "exact": exact[k],
        }
        return Outcome(room[k], where)

    return Check(
        what="mean regret equals E max of n normals",
        evidence="simulated",
        domain=f"five players, {len(ends)} intervals with a joint level of {JOINT_LEVEL:.0%}",
        control="the expected maximum × (1 + δ)",
        run=run,
    )


erfi_bound = Claim("5.4", "(√π/2) erfi(z) < (exp(z²) − 1)/z for z > 0", proof="Lemma_5_4")
