"""Section 4, up to Theorem 4.5: quantile regret in continuous time."""

from collections.abc import Iterator

import numpy as np
from flint import arb, ctx

from ..._checks import Array
from ...algorithms.hypergeometric import Hypergeometric
from ...special import lam, phi, quantile, rank
from ...state import Game
from ..experiments.steering import steered
from ..maths import balls, formulas
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import ROUNDING, agrees, bounded, worst
from ._paths import extent, extreme, order_one_half, ratios, settings, step_error, time_steps
from ._weights import as_printed

_RULE = "hypergeometric"
_QUANTILES = ((2, 0.5), (3, 1 / 3), (3, 1.0), (5, 0.3), (6, 0.5), (7, 0.1))
_T = 3.0


@claim(
    "4.1",
    "A potential's drift along the game of its own gradient player",
    "Lemma_4_1_for_every_path",
)
def potential_drift(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement")
    both = refinement["potential"].sel(algorithm=[_RULE, "hypergeometric-unhalved"])
    yield order_one_half("the identity", both)

    finest = refinement.sel(algorithm=_RULE).isel(steps=-1)
    change, time = (finest["potential"].sel(term=k, drop=True) for k in ("change", "time"))

    def run(delta: float) -> Outcome:
        lower = finest["lower"] + delta * (time - finest["lower"])
        shortfall, where = extreme(finest, (lower - change) / finest["n"])
        return Outcome(-shortfall, where)

    steps = int(finest["steps"])
    yield Check(
        "the inequality",
        "simulated",
        f"{change.size:,} paths of {steps:,} steps; gradient entries of one sign (its footnote)",
        "the factor 2 × (1 − δ)",
        run,
        **time_steps(step_error(refinement, [_RULE], steps)),
    )


class Misled(Hypergeometric):
    """Plays as if the divisor were 2(1 + delta), and is held to the paper's potential."""

    def __init__(self, delta: float) -> None:
        self.delta = delta

    def constants(self, game: Game) -> Array:
        return super().constants(game) / (1 + self.delta)


@claim("4.2", "The potential Φ(t, R(t)) stays at or above 0", "Lemma_4_2_for_every_path")
def potential_sign(results: Results) -> Iterator[Check]:
    refinement, steering = (
        results.one("experiments/refinement"),
        results.one("experiments/steering"),
    )
    runs = [*results.all("continuous/hypergeometric/*"), steering.sel(algorithm=_RULE)]
    deepest, where = worst([extreme(run, -run["least_potential"]) for run in runs])
    yield Check(
        "least Φ / (n√t)",
        "simulated",
        extent(runs),
        "Φ ≥ δ n√t",
        lambda delta: Outcome(-deepest - delta, where),
        **time_steps(step_error(refinement, [_RULE], min(settings(run)["steps"] for run in runs))),
    )

    used = settings(steering)

    def with_divisor(delta: float) -> Outcome:
        game = steered(Misled(delta), 2**20, used["steps"], 1, used["seed"], used["delta"])
        return Outcome(game["least_potential"].item(), {"n": 2**20, "path": 0, "settings": used})

    yield Check(
        "the player",
        "simulated",
        "one steered path, n = 2^20",
        "a player that divides regret by 2(1 + δ)",
        with_divisor,
        **time_steps(step_error(refinement, [_RULE], used["steps"])),
    )


@claim("4.3", "λ(α) is the one positive solution of M₀(λ²/2) = −α", "Definition_4_3")
def lambda_definition(results: Results) -> Iterator[Check]:
    alphas = np.r_[0, np.geomspace(1e-6, 1e300, 307)]

    def run(delta: float) -> Outcome:
        values, margins = lam(alphas) * (1 + delta), []
        with ctx.workprec(128):
            for alpha, value in zip(alphas, values, strict=True):
                low, high = (1 - balls.m(arb(value) * (1 + arb(s))) for s in (-1e-14, 1e-14))
                inside = (1 + arb(alpha) - low).min(high - 1 - arb(alpha)) / (high - low)
                margins.append(2e-14 * float(inside.lower()))  # as a share of lambda
        k = int(np.argmin(margins))
        where = {"alpha": alphas[k], "lambda(0)": values[0]}
        return Outcome(margins[k] if (np.diff(values) > 0).all() else -1.0, where)

    domain = "308 values of α from 0 to 1e300"
    what = "the library's λ increases, and is within a relative 1e-14 of the root"
    yield Check(what, "ball arithmetic", domain, "the wrong inverse λ × (1 + δ)", run)


@claim("4.4", "Φ(T, x) ≥ 0 implies quantile(ε, x) ≤ 2λ((1 − ε)/ε)√T", "Lemma_4_4")
def potential_to_regret(results: Results) -> Iterator[Check]:
    cases, flat = [], []
    for n, eps in _QUANTILES:
        k = rank(eps, n)
        x = 2 * lam((n - k) / k) * np.sqrt(_T) * (np.arange(n) < k)
        bound = 2 * lam((1 - eps) / eps) * np.sqrt(_T)
        cases.append((float(quantile(eps, x) / bound), {"n": n, "eps": eps}))
        flat.append(n - phi(_T, x / 2).sum() / np.sqrt(_T))
    domain = "k = ⌈εn⌉ entries at 2λ((n − k)/k)√T, and the rest at 0; εn whole and fractional"
    yield agrees("the extremal x has Φ = 0", domain, flat, [n for n, _ in _QUANTILES])
    yield bounded("the library's quantile of that x", "searched", domain, cases, **ROUNDING)


@claim(
    "4.5",
    "Continuous time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε",
    "Theorem_4_5_for_every_path",
)
def quantile_regret(results: Results) -> Iterator[Check]:
    refinement, steering = (
        results.one("experiments/refinement"),
        results.one("experiments/steering"),
    )
    grid = results.all("continuous/hypergeometric/*")
    for what, runs in (
        ("Brownian paths", grid),
        ("steered paths", [steering.sel(algorithm=_RULE)]),
    ):
        error = step_error(refinement, [_RULE], settings(runs[0])["steps"])
        allowance = time_steps(lam(error) / lam(0) - 1)  # Lemma 4.4, with Phi >= -error n sqrt t
        yield bounded(what, "simulated", f"every ε, {extent(runs)}", ratios(runs), **allowance)
    yield as_printed(Hypergeometric(), formulas.slope(2), continuous=True)
