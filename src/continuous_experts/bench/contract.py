"""What every rule owes the engine. Each test raises `Broken`, or lets the rule's own error out."""

import tempfile
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np

from ..algorithms.base import Algorithm
from ..learner import Learner, replay
from .arena import Table
from .fields import Field

_ROUNDS = 40


class Broken(Exception):
    pass


def _gains(n: int, games: int = 1) -> Any:
    """Games of unlike sizes and drifts, which begin with a tie."""
    rng = np.random.default_rng(n)
    gains = rng.uniform(-0.7, 0.7, (games, _ROUNDS, n)) + rng.uniform(-0.3, 0.3, (games, 1, n))
    gains[1::2] = np.sign(gains[1::2])
    gains[2::3, :2] = 0
    return gains


def _require(first: Any, second: Any, otherwise: str) -> None:
    if not np.allclose(first, second, rtol=1e-6, atol=1e-7, equal_nan=True):
        raise Broken(otherwise)


def valid_weights(rule: Algorithm, n: int) -> None:
    for gains in [*_gains(n, 3), np.zeros((5, n)), np.ones((5, n)), -np.ones((5, n))]:
        replay(rule, gains)


def same_result_twice(rule: Algorithm, n: int) -> None:
    first, second = (replay(rule, _gains(n)[0])["weights"] for _ in range(2))
    _require(first, second, "it played one game in two ways. Keep all that changes in state.memory")


def _play(rule: Algorithm, gains: Any) -> Any:
    table, seen = Table(rule, Field.apart(gains.shape[2]), _ROUNDS, len(gains)), []
    for row in gains.transpose(1, 0, 2):
        weights = table.weigh()
        table.pay(row)
        seen.append(np.column_stack([weights, table.standing()[:, 0]]))
    return np.stack(seen, axis=1)


def games_in_a_batch_are_apart(rule: Algorithm, n: int) -> None:
    gains = _gains(n, 6)
    alone = np.concatenate([_play(rule, game[None]) for game in gains])
    advice = "a game's weights or bound depend on the other rows. Sum and maximise with axis=1"
    _require(_play(rule, gains), alone, advice)


def saving_and_resuming(rule: Algorithm, n: int) -> None:
    gains, horizon = _gains(n)[0], _ROUNDS if rule.needs_horizon else None
    expected, fresh = replay(deepcopy(rule), gains)["weights"].values, deepcopy(rule)
    learner = Learner(deepcopy(rule), n, horizon=horizon)
    with tempfile.TemporaryDirectory() as folder:
        for t, row in enumerate(gains):
            if t in (1, 17):
                learner.save(Path(folder, "learner.nc"))
                learner = Learner.load(Path(folder, "learner.nc"), deepcopy(fresh))
            advice = "a resumed learner plays otherwise. Keep all that changes in state.memory"
            _require(learner.weights, expected[t], advice)
            learner.update(row)


def long_one_sided_games(rule: Algorithm, n: int, rounds: int) -> None:
    """The first expert wins throughout; all lose, and it loses least; it wins until half time."""
    table = Table(rule, Field.leaders(1, n, False, herds=1), rounds, 3)
    gains = np.array([[1, -1], [-0.9, -1], [1, -1]])
    for t in range(rounds):
        if t == rounds // 2:
            gains[2] *= -1
        table.weigh()
        table.pay(gains)


def ignores_order(rule: Algorithm, n: int) -> bool:
    order = np.roll(np.arange(n), 1)
    return all(
        np.allclose(
            replay(rule, gains)["weights"].values[:, order],
            replay(rule, gains[:, order])["weights"],
            atol=1e-7,
        )
        for gains in _gains(n, 3)
    )
