"""Section 4, up to Theorem 4.5: quantile regret in continuous time."""

from collections.abc import Iterator

import numpy as np
import sympy as sp
from flint import arb, ctx

from ..._checks import Array
from ...algorithms.hypergeometric import Hypergeometric
from ...special import lam, phi, quantile, rank
from ...state import Game
from ..experiments.steering import steered
from ..maths import balls
from ..results import Results
from ..verdicts import Check, Outcome, claim
from ._forms import ROUNDING, Case, agrees, bounded, maximise, worst
from ._paths import extent, extreme, order_one_half, ratios, settings, step_error, time_steps
from ._scalar import lambda_bound
from ._symbols import identities, m, x

_RULE = "hypergeometric"
_QUANTILES = ((2, 0.5), (3, 1 / 3), (3, 1.0), (5, 0.3), (6, 0.5), (7, 0.1))
_T = 3.0


@claim("4.1", "A potential's drift along the game of its own gradient player")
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


@claim("4.2", "The potential Φ(t, R(t)) stays at or above 0")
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


@claim("4.3", "λ(α) is the one positive solution of M₀(λ²/2) = −α")
def lambda_definition(results: Results) -> Iterator[Check]:
    yield identities(
        "M₀(x²/2) falls strictly from 1, so there is one solution",
        "x > 0",
        [(m(x).diff(x), -sp.sqrt(sp.pi / 2) * sp.erfi(x / sp.sqrt(2))), (m(0), sp.Integer(1))],
    )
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


def _on_boundary(directions: Array) -> Array:
    """Each row scaled up as far as Phi(T, x) >= 0 allows."""
    x = directions / np.abs(directions).max(axis=1, keepdims=True)
    scale = np.zeros((len(x), 1))
    for step in 16 * 0.5 ** np.arange(30):
        scale += step * (phi(_T, (scale + step) * x / 2).sum(axis=1, keepdims=True) >= 0)
    return scale * x


def _quantile_search(n: int, eps: float) -> Case:
    bound = 2 * lam((1 - eps) / eps) * np.sqrt(_T)
    ratio, found = maximise(lambda v: quantile(eps, _on_boundary(v)) / bound, [(-1, 1)] * n, 120)
    return ratio, {"T": _T, "eps": eps, "x": _on_boundary(found[None])[0]}


def _closed_form() -> Check:
    return lambda_bound("the closed form 2(3 + √(2 ln(1/ε)))", "ε from exp(−700) to 1", 3)


@claim("4.4", "Φ(T, x) ≥ 0 implies quantile(ε, x) ≤ 2λ((1 − ε)/ε)√T")
def potential_to_regret(results: Results) -> Iterator[Check]:
    domain = "x with Φ(3, x) = 0, n from 2 to 7, εn whole and fractional"
    cases = [_quantile_search(n, eps) for n, eps in _QUANTILES]
    yield bounded("the inequality", "searched", domain, cases, **ROUNDING)

    sizes, ranks = np.transpose([(n, rank(eps, n)) for n, eps in _QUANTILES])
    leaders = ranks * phi(_T, lam((sizes - ranks) / ranks) * np.sqrt(_T))
    domain = "k = ⌈εn⌉ entries at 2λ((n − k)/k)√T, and the rest at 0"
    yield agrees("the extremal x has Φ = 0", domain, ranks - leaders / np.sqrt(_T), sizes)
    yield _closed_form()


@claim("4.5", "Continuous time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε")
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
    yield _closed_form()
