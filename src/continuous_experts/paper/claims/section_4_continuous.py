"""Section 4, up to Theorem 4.5: quantile regret in continuous time."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from flint import arb, ctx

from ..._checks import Array
from ...algorithms.hypergeometric import Hypergeometric
from ...engine.play import audited
from ...special import lam, phi, quantile, rank
from ...state import Game
from ..audits import LeastPotential
from ..experiments.steering import first_steered_path
from ..maths import balls, formulas
from ..results import Results, settings_of
from ..verdicts import Check, Outcome, claim
from ._forms import ROUNDING, Case, agrees, bounded, worst
from ._library import plays_formula
from ._paths import extent, for_time_steps, largest, order_one_half, step_error, worst_ratios

_RULE = "hypergeometric"
_LAMBDA_ERROR = 1e-14  # relative
_BALL_BITS = 128


@claim(
    "4.1",
    "A potential's drift along the game of its own gradient player",
    "Lemma_4_1_for_every_path",
)
def potential_drift(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement")
    both_rules = refinement["potential"].sel(algorithm=[_RULE, "hypergeometric-unhalved"])
    yield order_one_half("the identity", both_rules)

    finest = refinement.sel(algorithm=_RULE).isel(steps=-1)
    steps = int(finest["steps"])
    change = finest["potential"].sel(term="change", drop=True)
    time = finest["potential"].sel(term="time", drop=True)

    def run(delta: float) -> Outcome:
        # `lower` is the integral of Phi_t + 2 sum Phi_ii, and `time` that of Phi_t alone.
        lower = finest["lower"] + delta * (time - finest["lower"])
        shortfall = largest(finest, (lower - change) / finest["n"])
        return Outcome(-shortfall.value, shortfall.where)

    yield Check(
        what="the inequality",
        evidence="simulated",
        domain=f"{change.size:,} paths of {steps:,} steps; "
        "gradient entries of one sign (its footnote)",
        control="the factor 2 × (1 − δ)",
        run=run,
    ).within(for_time_steps(step_error(refinement, [_RULE], steps)))


@claim("4.2", "The potential Φ(t, R(t)) stays at or above 0", "Lemma_4_2_for_every_path")
def potential_sign(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement")
    steering = results.one("experiments/steering")
    runs = [*results.all("continuous/hypergeometric/*"), steering.sel(algorithm=_RULE)]
    depth = worst([largest(run, -run["least_potential"]) for run in runs])
    fewest_steps = min(settings_of(run)["steps"] for run in runs)
    yield Check(
        what="least Φ / (n√t)",
        evidence="simulated",
        domain=extent(runs),
        control="Φ ≥ δ n√t",
        run=lambda delta: Outcome(-depth.value - delta, depth.where),
    ).within(for_time_steps(step_error(refinement, [_RULE], fewest_steps)))
    yield _divisor_matters(steering, refinement)


class _Misled(Hypergeometric):
    """Plays as if the divisor were 2(1 + delta)."""

    def __init__(self, delta: float) -> None:
        self.delta = delta

    def constants(self, game: Game) -> Array:
        return super().constants(game) / (1 + self.delta)


def _divisor_matters(steering: xr.Dataset, refinement: xr.Dataset) -> Check:
    """The paper's player keeps the paper's potential up, and a misled one must let it fall."""
    settings = settings_of(steering)
    n = 2**20

    def run(delta: float) -> Outcome:
        match = first_steered_path(_Misled(delta), n, steering)
        least_potential = audited(match, LeastPotential(Hypergeometric.divisor)).item()
        return Outcome(least_potential, {"n": n, "path": 0, "settings": settings})

    return Check(
        what="the player",
        evidence="simulated",
        domain="one steered path, n = 2^20",
        control="a player that divides regret by 2(1 + δ)",
        run=run,
    ).within(for_time_steps(step_error(refinement, [_RULE], settings["steps"])))


@claim("4.3", "λ(α) is the one positive solution of M₀(λ²/2) = −α", "Definition_4_3")
def lambda_definition(results: Results) -> Iterator[Check]:
    alphas = np.append(0, np.geomspace(1e-6, 1e300, 307))

    def run(delta: float) -> Outcome:
        values = lam(alphas) * (1 + delta)
        margins = list(map(_room_around_root, alphas, values))
        k = int(np.argmin(margins))
        increases = (np.diff(values) > 0).all()
        where = {"alpha": alphas[k], "lambda(0)": values[0]}
        return Outcome(margins[k] if increases else -1.0, where)

    yield Check(
        what=f"the library's λ increases, and is within a relative {_LAMBDA_ERROR:g} of the root",
        evidence="ball arithmetic",
        domain=f"{alphas.size} values of α from 0 to 1e300",
        control="the wrong inverse λ × (1 + δ)",
        run=run,
    )


def _room_around_root(alpha: float, value: float) -> float:
    """How far lambda(alpha) surely is inside value × (1 ± the error), as a share of the value."""
    with ctx.workprec(_BALL_BITS):
        # 1 - M0(x^2 / 2) rises with x, and is 1 + alpha at the root.
        low = 1 - balls.m0_of_half_square(arb(value) * (1 - arb(_LAMBDA_ERROR)))
        high = 1 - balls.m0_of_half_square(arb(value) * (1 + arb(_LAMBDA_ERROR)))
        to_nearer_end = (1 + arb(alpha) - low).min(high - 1 - arb(alpha))
        share_of_interval = to_nearer_end / (high - low)
        return 2 * _LAMBDA_ERROR * float(share_of_interval.lower())


@claim("4.4", "Φ(T, x) ≥ 0 implies quantile(ε, x) ≤ 2λ((1 − ε)/ε)√T", "Lemma_4_4")
def potential_to_regret(results: Results) -> Iterator[Check]:
    t = 3.0
    sizes, deficits, ratios = [], [], []
    for n, eps in ((2, 0.5), (3, 1 / 3), (3, 1.0), (5, 0.3), (6, 0.5), (7, 0.1)):
        k = rank(eps, n)
        x = np.zeros(n)
        x[:k] = 2 * lam((n - k) / k) * np.sqrt(t)
        bound = 2 * lam((1 - eps) / eps) * np.sqrt(t)
        ratios.append(Case(float(quantile(eps, x) / bound), {"n": n, "eps": eps}))
        # An error relative to 0 means nothing, so n - Phi / sqrt T is compared with n.
        deficits.append(n - phi(t, x / 2).sum() / np.sqrt(t))
        sizes.append(n)
    domain = "k = ⌈εn⌉ entries at 2λ((n − k)/k)√T, and the rest at 0; εn whole and fractional"
    yield agrees("the extremal x has Φ = 0", domain, deficits, sizes)
    yield bounded("the library's quantile of that x", "searched", domain, ratios).within(ROUNDING)


@claim(
    "4.5",
    "Continuous time: ε-quantile regret ≤ 2λ((1 − ε)/ε)√t, for all t and ε",
    "Theorem_4_5_for_every_path",
)
def quantile_regret(results: Results) -> Iterator[Check]:
    refinement = results.one("experiments/refinement")
    brownian = results.all("continuous/hypergeometric/*")
    steered = [results.one("experiments/steering").sel(algorithm=_RULE)]
    for what, runs in (("Brownian paths", brownian), ("steered paths", steered)):
        error = step_error(refinement, [_RULE], settings_of(runs[0])["steps"])
        # If only Phi >= -error n sqrt t, Lemma 4.4's bound grows by this share, at most.
        tolerance = for_time_steps(float(lam(error) / lam(0) - 1))
        domain = f"every ε, {extent(runs)}"
        yield bounded(what, "simulated", domain, worst_ratios(runs)).within(tolerance)
    yield plays_formula(Hypergeometric(), formulas.slope(divisor=2), continuous=True)
