"""Section 5: independent experts."""

from collections.abc import Callable, Iterator

import numpy as np
from flint import arb

from ..._checks import Array
from ...special import lam
from ..maths.calculus import sbht
from ..maths.exact import expected_maximum
from ..maths.intervals import mean_and_margin
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import ROUNDING, Case, agrees, bounded, maximise, worst
from ._paths import extent, ratios, settings, step_error, time_steps
from ._scalar import erfi_tail, exp_tail, lambda_bound, rising_sides

_SIZES = (2, 3, 5, 8)
_T = 4.0


def _sbht_search(n: int, to_x: Callable[[Array], Array], box: tuple[float, float]) -> Case:
    shortfall, found = maximise(lambda v: 2 - n - 2 * np.sqrt(_T) * sbht(_T, to_x(v)), [box] * n)
    return shortfall, {"t": _T, "x": to_x(found)}


@claim("5.1", "With Σ = I, the unhalved potential's drift is at least (2 − n)/(2√t)")
def independent_drift(results: Results) -> Iterator[Check]:
    cases = [_sbht_search(n, np.array, (-4, 10)) for n in _SIZES]
    cases += [_sbht_search(n, np.exp, (-30, 2)) for n in _SIZES]  # the infimum lies at 0
    shortfall, where = worst(cases)
    ratio = max(1 + gap / (at["x"].size - 2) for gap, at in cases if at["x"].size > 2)
    listed = ", ".join(map(str, _SIZES))
    yield Check(
        "the inequality",
        "searched",
        f"n = {listed}; x/√t in [−2, 5]^n, on a linear and a logarithmic scale",
        "2 − n raised by δ",
        lambda delta: Outcome(-shortfall - delta, where, ratio),
        **ROUNDING,
    )
    sizes = np.array([1, 3, 10, 1000])
    found = [sbht(_T, 1e-9 * np.eye(1, n)[0]) for n in sizes]
    yield agrees("the infimum", "x = (0+, 0, …, 0)", found, (2 - sizes) / (2 * np.sqrt(_T)))


@claim("5.2", "Independent experts: regret ≤ λ(3n − 1)√t ≤ √(2t ln n) + 6√t, for all t")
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
    yield lambda_bound("the closed form √(2 ln n) + 6", "n from 1 to exp(700)", 6, times=3)


@claim("5.3", "Independent experts: every player's expected regret is √(2t ln n)(1 − o(1))")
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


@claim("5.4", "(√π/2) erfi(z) < (exp(z²) − 1)/z for z > 0")
def erfi_bound(results: Results) -> Iterator[Check]:
    yield rising_sides(
        "both sides less z, over z³",
        "0 < z ≤ 26, with no gap at 0; its second form is z = x/√2, for x > 0",
        "the reduced right side × (1 − δ)",
        lambda w, delta: (1 - arb(delta)) * exp_tail(w),
        lambda w, _: erfi_tail(w),
        (0.0, 676.0),
    )
