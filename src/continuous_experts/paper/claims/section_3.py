"""Section 3, continuous multiplicative weights, with its Appendix B."""

from collections.abc import Iterator
from typing import Any

from ..._checks import Array
from ...algorithms.mwu import AnytimeMWU, FixedTimeMWU
from ...state import Game
from ..experiments.steering import steered
from ..maths import formulas
from ..results import Results
from ..verdicts import Check, Claim, Outcome, claim
from ._forms import bounded
from ._paths import extent, extreme, order_one_half, ratios, settings, step_error, time_steps
from ._weights import HORIZON, as_printed

_MWU = ["mwu-fixed", "mwu-anytime"]


class Slowed(FixedTimeMWU):
    """The journal's rate times 1 - delta. The preprint's statement has delta = 1/2."""

    def __init__(self, delta: float) -> None:
        self.delta = delta

    def constants(self, game: Game) -> Array:
        return (1 - self.delta) * super().constants(game)


def slowed_ratio(delta: float, used: dict[str, Any]) -> float:
    """Regret / bound on one steered path at n = 16, with the steering experiment's settings."""
    game = steered(Slowed(delta), 16, used["steps"], 1, used["seed"], used["delta"])
    return float(game["worst_ratio"].item())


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
    refinement = results.one("experiments/refinement").sel(algorithm=_MWU)
    yield order_one_half("the slack is exactly Φ − max G", refinement["potential"])

    finest = refinement.isel(steps=-1)
    bound = finest["start"] + finest["potential"].sel(term=["time", "bracket"]).sum("term")
    steps = int(finest["steps"])
    yield bounded(
        "the inequality",
        "simulated",
        f"both rates, {bound.size:,} paths of {steps:,} steps",
        [extreme(finest, finest["regret"] / bound)],
        **time_steps(step_error(refinement, _MWU, steps)),
    )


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
    refinement, steering = (
        results.one("experiments/refinement"),
        results.one("experiments/steering"),
    )
    grid = results.all("continuous/mwu-fixed/*"), results.all("continuous/mwu-anytime/*")
    for name, plain in zip(_MWU, grid, strict=True):
        for runs, kind in ((plain, "Brownian"), ([steering.sel(algorithm=name)], "steered")):
            allowance = time_steps(step_error(refinement, [name], settings(runs[0])["steps"]))
            yield bounded(
                f"{name}, {kind} paths", "simulated", extent(runs), ratios(runs), **allowance
            )

    used = settings(steering)

    def with_rate(delta: float) -> Outcome:
        return Outcome(1 - slowed_ratio(delta, used), {"n": 16, "path": 0, "settings": used})

    yield Check(
        "the journal's rate √(2 ln n / T)",
        "simulated",
        "one steered path, n = 16",
        "the rate × (1 − δ); the preprint states δ = 0.5",
        with_rate,
        **time_steps(step_error(refinement, ["mwu-fixed"], used["steps"])),
    )
    yield as_printed(FixedTimeMWU(), formulas.fixed_mwu(HORIZON), continuous=True)
    yield as_printed(AnytimeMWU(), formulas.anytime_mwu, continuous=True)


curvature = Claim("B.1", "LogSumExp's second-order term is at most η/2", proof="Lemma_B_1")

time_derivative = Claim(
    "B.2", "LogSumExp's time derivative is at most ln n / (2tη)", proof="Lemma_B_2"
)
