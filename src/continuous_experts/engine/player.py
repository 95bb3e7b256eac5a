"""One round of an algorithm in NumPy: the step that every engine shares."""

import numpy as np

from .._checks import Array
from ..algorithms.base import Algorithm
from ..state import Game, State


def begin(rule: Algorithm, game: Game, games: int = 1) -> State:
    if objection := rule.objection(game):
        raise ValueError(f"{rule.label} {objection}")
    memory = {
        key: np.repeat(np.asarray(value, dtype=float)[None], games, axis=0)
        for key, value in rule.start(game).items()
    }
    return State(game, 0, np.zeros((games, game.n)), memory)


def choose(rule: Algorithm, state: State) -> Array:
    """The rule's weights for round `state.t`, on the simplex."""
    weights = np.asarray(rule.weights(state), dtype=float)
    if weights.shape != state.regret.shape:
        raise ValueError(
            f"{rule.label} must give weights of shape {state.regret.shape}, a row for each game; "
            f"got {weights.shape}"
        )
    total = weights.sum(axis=1, keepdims=True)
    if not (weights.min() >= 0 and total.max() < np.inf):
        raise ValueError(f"{rule.label} gave a negative or non-finite weight at t = {state.t}")
    if not total.all():
        weights, total = np.where(total > 0, weights, state.game.prior), np.where(total, total, 1)
    return np.divide(weights, total, order="C")


def settle(rule: Algorithm, state: State, weights: Array, gains: Array) -> None:
    # Measured from one expert's gain, so that equal gains leave exactly no regret.
    excess = gains - gains[:, :1]
    excess -= np.einsum("ij,ij->i", weights, excess)[:, None]
    state.regret = state.regret + excess
    rule.update(state, gains, excess)
