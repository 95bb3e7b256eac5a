"""One round, as kernels: the steps that every way to play shares."""

import numpy as np

from .._checks import Array
from .._jit import Kernel, Signs, compiled
from .._jit.sums import total, weighted_sums
from .._jit.vectors import copy
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..state import Game, State


@compiled
def normalise(prior: Array, weights: Array) -> None:
    """All 0 means the prior. A weight that is negative or not finite makes them all NaN."""
    mass, negative = total(weights), 0
    for i in range(weights.size):
        negative += weights[i] < 0
    if negative or mass == np.inf:
        mass = np.nan
    if mass == 0:
        copy(prior, weights)
        return
    for i in range(weights.size):
        weights[i] /= mass


@compiled
def pay(
    weights: Array, prior: Array, gains: Array, root_dt: float, excess: Array, regret: Array
) -> None:
    """The weights need not be normalised. In continuous time the gains are dG / sqrt(dt)."""
    origin = gains[0]  # so that equal gains give exactly 0
    mass, earned = weighted_sums(weights, gains, origin)
    if mass == 0:
        mass, earned = weighted_sums(prior, gains, origin)
    mean = earned / mass
    for i in range(gains.size):
        excess[i] = root_dt * (gains[i] - origin - mean)
        regret[i] += excess[i]


@compiled
def widen(signs: Signs, gains: Array) -> None:
    copy(signs, gains)


@compiled
def _lengthen(root_dt: float, gains: Array) -> None:
    for i in range(gains.size):
        gains[i] *= root_dt


def settling(rule: CompiledAlgorithm, game: Game) -> list[Kernel]:
    """In continuous time, these overwrite the gains if the rule learns from them."""
    if rule.learn is None:
        return [pay]
    return [pay, _lengthen, rule.learn] if game.continuous else [pay, rule.learn]


def begin(rule: Algorithm, game: Game, games: int = 1) -> State:
    if objection := rule.objection(game):
        raise ValueError(f"{rule.label} {objection}")
    memory = {
        key: np.repeat(np.asarray(value, dtype=float)[None], games, axis=0)
        for key, value in rule.start(game).items()
    }
    return State(game, 0, np.zeros((games, game.n)), memory)


def bad_weights(rule: Algorithm, when: str) -> ValueError:
    return ValueError(f"{rule.label} gave a negative or non-finite weight {when}")


def choose(rule: Algorithm, state: State) -> Array:
    """The rule's weights for round `state.t`, on the simplex."""
    weights = np.array(rule.weights(state), dtype=float, order="C")
    if weights.shape != state.regret.shape:
        raise ValueError(
            f"{rule.label} must give weights of shape {state.regret.shape}, a row for each game; "
            f"got {weights.shape}"
        )
    normalise(len(weights), prior=state.game.prior, weights=weights)
    if np.isnan(weights[:, 0]).any():
        raise bad_weights(rule, f"at t = {state.t}")
    return weights


def settle(rule: Algorithm, state: State, weights: Array, gains: Array) -> Array:
    """Returns each expert's gain over the player's."""
    weights, gains = np.ascontiguousarray(weights), np.ascontiguousarray(gains, dtype=float)
    regret, excess = state.regret.copy(), np.empty(gains.shape)
    arrays = {"weights": weights, "gains": gains, "excess": excess, "regret": regret}
    pay(len(gains), **arrays, prior=state.game.prior, root_dt=1.0)
    state.regret = regret
    rule.update(state, gains, excess)
    return excess
