"""Section 5: independent experts."""

from collections.abc import Iterator

import numpy as np

from ...algorithms.hypergeometric import Unhalved
from ...special import lam
from ..maths import formulas
from ..maths.exact import expected_maximum
from ..maths.intervals import mean_and_margin
from ..results import Results
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import bounded
from ._paths import extent, ratios, settings, step_error, time_steps
from ._weights import as_printed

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
    steps = min(settings(run)["steps"] for run in runs)
    error = step_error(refinement, ["hypergeometric-unhalved"], steps)
    # The proof ends at lambda(2n - 3), which leaves room for this much error in Phi / (n sqrt t).
    n = np.concatenate([run["n"] for run in runs])
    allowance = max(0, np.max(lam(np.maximum((2 + error) * n - 3, 0)) / lam(3 * n - 1)) - 1)
    yield bounded("regret", "simulated", extent(runs), ratios(runs), **time_steps(allowance))
    yield as_printed(Unhalved(), formulas.slope(1), continuous=True)


@claim(
    "5.3",
    "Independent experts: every player's expected regret is √(2t ln n)(1 − o(1))",
    "Proposition_5_3_Gaussian_half",
)
def expected_regret(results: Results) -> Iterator[Check]:
    runs = [
        results.one("continuous/uniform/independent"),
        results.one("continuous/mwu-fixed/independent"),
        results.one("continuous/mwu-anytime/independent"),
        results.one("continuous/hypergeometric/independent"),
        results.one("continuous/hypergeometric-unhalved/independent"),
    ]
    cells = [(run, int(n)) for run in runs for n in run["n"].values]
    level = 1 - 0.01 / len(cells)
    finals = [run["regret"].sel(n=n).isel(t=-1) for run, n in cells]  # the horizon is 1
    mean, margin = np.transpose([mean_and_margin(final, level) for final in finals])
    exact = np.array([expected_maximum(n) for _, n in cells])

    def run(delta: float) -> Outcome:
        room = margin - np.abs(mean - (1 + delta) * exact)
        k = int(room.argmin())
        where = {"algorithm": cells[k][0].attrs["algorithm"], "n": cells[k][1]}
        return Outcome(room[k], where | {"mean": mean[k], "interval": margin[k], "exact": exact[k]})

    domain = f"five players, {len(cells)} intervals with a joint level of 99%"
    what = "mean regret equals E max of n normals"
    yield Check(what, "simulated", domain, "the expected maximum × (1 + δ)", run)

    sizes = np.geomspace(2, 1e15, 30).round()
    cases = [(expected_maximum(n) / np.sqrt(2 * np.log(n)), {"n": n}) for n in sizes]
    domain = "30 values of n from 2 to 1e15, by quadrature; the limit itself is not tested"
    yield bounded("E max ≤ √(2 ln n)", "searched", domain, cases)


erfi_bound = Claim("5.4", "(√π/2) erfi(z) < (exp(z²) − 1)/z for z > 0", proof="Lemma_5_4")
