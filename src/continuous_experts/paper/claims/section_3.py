"""Section 3, continuous multiplicative weights, with its Appendix B."""

from collections.abc import Iterator

import xarray as xr

from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ..experiments.steering import SLOWED_N, slowed_ratio
from ..maths import formulas
from ..results import Results, settings_of
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import bounded
from ._library import HORIZON, plays_formula
from ._paths import extent, for_time_steps, largest, order_one_half, step_error, worst_ratios

_BOTH_RATES = ["mwu-fixed", "mwu-anytime"]


@claim("3.1", "Itô's formula", "Theorem_3_1_for_every_path")
def ito(results: Results) -> Iterator[Check]:
    terms = results.one("experiments/refinement")["cosine"]
    yield order_one_half("the identity, for cos(t + R₁ − R₂/2)", terms)


@claim(
    "3.2",
    "MWU's regret is at most Φ(0, 0) plus the integral of Φ's drift",
    "Lemma_3_2_for_every_path",
)
def regret_and_drift(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement").sel(algorithm=_BOTH_RATES)
    yield order_one_half("the slack is exactly Φ − max G", refinement["potential"])

    finest = refinement.isel(steps=-1)
    steps = int(finest["steps"])
    drift = finest["potential"].sel(term=["time", "bracket"]).sum("term")
    bound = finest["start"] + drift
    ratio = largest(finest, finest["regret"] / bound)
    domain = f"both rates, {bound.size:,} paths of {steps:,} steps"
    tolerance = for_time_steps(step_error(refinement, _BOTH_RATES, steps))
    yield bounded("the inequality", "simulated", domain, [ratio]).within(tolerance)


derivatives = Claim(
    "3.3",
    "LogSumExp's second-order term is at most η/2, and ∂Φ/∂t ≤ ln n / (2tη)",
    proof="Lemma_3_3",
)


@claim(
    "3.4",
    "Continuous MWU: regret ≤ √(2T ln n) at fixed time, and ≤ 2√(t ln n) anytime",
    "Theorem_3_4_for_every_path",
)
def mwu_regret(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement")
    steering = results.one("experiments/steering")
    grid = {
        "mwu-fixed": results.all("continuous/mwu-fixed/*"),
        "mwu-anytime": results.all("continuous/mwu-anytime/*"),
    }
    for name, brownian in grid.items():
        steered = [steering.sel(algorithm=name)]
        for kind, runs in (("Brownian", brownian), ("steered", steered)):
            error = step_error(refinement, [name], settings_of(runs[0])["steps"])
            check = bounded(f"{name}, {kind} paths", "simulated", extent(runs), worst_ratios(runs))
            yield check.within(for_time_steps(error))

    yield _rate_matters(steering, refinement)
    yield plays_formula(FixedTimeMWU(), formulas.fixed_mwu(HORIZON), continuous=True)
    yield plays_formula(AnytimeMWU(), formulas.anytime_mwu, continuous=True)


def _rate_matters(steering: xr.Dataset, refinement: xr.Dataset) -> Check:
    """The journal's rate keeps the bound on a steered path, and a slower one must break it."""
    settings = settings_of(steering)

    def run(delta: float) -> Outcome:
        ratio = slowed_ratio(delta, steering)
        return Outcome(1 - ratio, {"n": SLOWED_N, "path": 0, "settings": settings})

    return Check(
        what="the journal's rate √(2 ln n / T)",
        evidence="simulated",
        domain=f"one steered path, n = {SLOWED_N}",
        control="the rate × (1 − δ); the preprint states δ = 0.5",
        run=run,
    ).within(for_time_steps(step_error(refinement, ["mwu-fixed"], settings["steps"])))


curvature = Claim("B.1", "LogSumExp's second-order term is at most η/2", proof="Lemma_B_1")

time_derivative = Claim(
    "B.2", "LogSumExp's time derivative is at most ln n / (2tη)", proof="Lemma_B_2"
)
