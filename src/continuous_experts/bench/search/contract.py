"""What every rule owes the engine. Each test raises `Broken`, or lets the rule's own error out.

Their games go through the checker too, and so are held to the bound.
"""

import tempfile
from copy import deepcopy
from pathlib import Path

import numpy as np

from ..._checks import Array
from ..._jit import Matrix
from ...algorithms.base import Algorithm
from ...engine.bounds import bounds_at
from ...learner import Learner
from ..adapting import Adapted
from ..games.checker import Checker, Setup
from ..games.errors import Broken
from ..games.layouts import Layout
from ..games.playing import Batch, Played, play
from ..games.ratios import RATIO
from ..games.script import Script
from ..games.users_bound import Formula, History, UsersBound, evaluate

ROUNDS = 40
_BY = "the contract's games"
_SAVED_AFTER = (1, 17)  # rounds


def sample_gains(groups: int, games: int = 1) -> Array:
    """Of shape (games, ROUNDS, groups). They have unlike drifts, and some begin with a tie."""
    rng = np.random.default_rng(groups)
    noise = rng.uniform(-0.7, 0.7, (games, ROUNDS, groups))
    gains = noise + rng.uniform(-0.3, 0.3, (games, 1, groups))
    gains[1::2] = np.sign(gains[1::2])
    gains[2::3, :2] = 0
    return gains


def _varied_gains(groups: int) -> Array:
    """Some of those, and the games in which all gain 0, 1 or -1."""
    ties = [np.full((1, ROUNDS, groups), gain) for gain in (0.0, 1.0, -1.0)]
    return np.concatenate([sample_gains(groups, 3), *ties])


def _play(checker: Checker, layout: Layout, gains: Array) -> Played:
    return checker.play_tables(Setup(_BY, layout, ROUNDS), gains, keeps_weights=True)


def _agree(first: Array, second: Array) -> bool:
    return np.allclose(first, second, rtol=1e-6, atol=1e-7, equal_nan=True)


def valid_weights(checker: Checker, layout: Layout) -> None:
    """It leaves the bound to `valid_bound`, which has the same games, to tell errors apart."""
    run = checker.run(layout, ROUNDS)._replace(only_eps=[])
    for gains in _varied_gains(layout.groups):
        play(run, Script.fixed(layout, gains[None]))


def same_result_twice(checker: Checker, layout: Layout) -> None:
    run = checker.run(layout, ROUNDS)._replace(keeps_weights=True, only_eps=[])
    gains = _varied_gains(layout.groups)[:1]
    first, second = (play(run, Script.fixed(layout, gains)).weights for _ in range(2))
    if not _agree(first, second):
        home = "on self" if isinstance(checker.rule, Adapted) else "in state.memory"
        raise Broken(
            "it played one game in two ways. A randomised rule should return the distribution "
            f"that it draws from. Otherwise, keep all that changes {home}."
        )


def valid_bound(checker: Checker, layout: Layout) -> None:
    played = _play(checker, layout, _varied_gains(layout.groups))
    claim = checker.claim
    if claim is None:
        return
    for gains, weights in zip(played.gains[:3], played.weights[:3], strict=True):
        history = History(layout.by_column(gains), weights, layout.prior, ROUNDS)
        for name, formula in claim.formulas.items():
            _refuse_look_ahead(name, formula, history)
            _refuse_nan_by_accident(name, formula, history)
    if claim.regret and not claim.bound and checker.has_bound:
        _refuse_halved_regret(claim, claim.regret, layout)


def _refuse_look_ahead(name: str, formula: Formula, history: History) -> None:
    half = ROUNDS // 2
    in_the_end = evaluate(name, formula, history)[:half]
    at_the_time = evaluate(name, formula, history.first(half))
    if not _agree(in_the_end, at_the_time):
        raise Broken(
            "its value for round t depends on later rounds. Use a running total, such as "
            "h.losses.cumsum(axis=0), and h.horizon for the number of rounds.",
            heading=name,
        )


def _refuse_nan_by_accident(name: str, formula: Formula, history: History) -> None:
    """NaN claims nothing, so a slip of a sign could pass for a bound that stands."""
    if np.isnan(evaluate(name, formula, history)).mean() < 0.5:
        return
    try:
        with np.errstate(invalid="raise"):
            evaluate(name, formula, history)
    except Broken:
        raise Broken(
            f"with n = {history.n} it is mostly NaN, from an invalid operation such as the root of "
            "a negative number. To claim nothing in some rounds, give np.nan there.",
            heading=name,
        ) from None


def _refuse_halved_regret(claim: UsersBound, regret: Formula, layout: Layout) -> None:
    """Where one expert wins every round, most kinds of regret equal the usual one."""
    gains = np.full((ROUNDS, layout.columns), -1.0)
    gains[:, 0] = 1.0
    history = History(gains, np.tile(layout.prior, (ROUNDS, 1)), layout.prior, ROUNDS)
    given = evaluate("regret", regret, history)[-1].max()
    if np.isclose(2 * given, claim.usual_regret(history)[-1].max()):
        raise Broken(
            "it is in units of loss, but the rule's own bound is for gains in [-1, 1]. "
            "Double it, or give a `bound` in units of loss too.",
            heading="regret",
        )


def games_in_a_batch_are_apart(checker: Checker, layout: Layout) -> None:
    def weights_and_ratios(gains: Array) -> Array:
        played = _play(checker, layout, gains)
        return np.concatenate([played.weights, played.standings[:, :, [RATIO]]], axis=2)

    gains = sample_gains(layout.groups, 6)
    alone = np.concatenate([weights_and_ratios(game[None]) for game in gains])
    if _agree(weights_and_ratios(gains), alone):
        return
    if isinstance(checker.rule, Adapted):
        raise Broken("its instances affect each other. Make each one's arrays in __init__.")
    raise Broken("a game's weights or bound depend on the other rows. Sum and maximise with axis=1")


def saving_and_resuming(checker: Checker, layout: Layout) -> None:
    rule, gains = checker.rule, sample_gains(layout.groups)
    expected = _play(checker, layout, gains).weights[0]
    try:
        _resume(rule, gains[0], expected, ROUNDS if rule.needs_horizon else None)
    except Exception as error:
        _resume(rule, gains[0], expected, ROUNDS)  # if this fails too, the horizon is not the cause
        raise Broken(
            "it reads game.horizon, which is None unless the class sets needs_horizon = True"
        ) from error


def _resume(rule: Algorithm, gains: Matrix, expected: Matrix, horizon: int | None) -> None:
    learner = Learner(deepcopy(rule), gains.shape[1], horizon=horizon)
    with tempfile.TemporaryDirectory() as folder:
        for t, row in enumerate(gains):
            if t in _SAVED_AFTER:
                learner.save(Path(folder, "learner.nc"))
                learner = Learner.load(Path(folder, "learner.nc"), deepcopy(rule))
            if not _agree(learner.weights, expected[t]):
                raise Broken(
                    "a resumed learner plays otherwise. Keep all that changes in state.memory"
                )
            learner.update(row)


def ignores_order(checker: Checker, layout: Layout) -> bool:
    """Whether moving each expert along by one place only moves the weights."""
    gains = sample_gains(layout.groups, 3)
    weights = _play(checker, layout, gains).weights
    moved = _play(checker, layout, np.roll(gains, 1, axis=2)).weights
    return _agree(np.roll(weights, 1, axis=2), moved)


def prior_stands_for_copies(checker: Checker) -> bool:
    """Whether a column with k times the prior gets the regret and the bound of k experts."""
    rule = checker.rule
    gains = sample_gains(3)[0]

    def regrets_and_bounds(layout: Layout) -> Array:
        batch = Batch(checker.run(layout, ROUNDS), games=1)
        for row in layout.by_column(gains):
            batch.weigh()
            batch.pay(row[None])
        eps = np.array([layout.prior.min(), 0.3, 1.0])
        bounds = bounds_at(rule, batch.state, eps)
        return np.append(batch.regret, bounds)

    for sizes in ([1, 2, 3], [1, 13, 50]):
        copies = Layout.of_sizes(sizes)
        weighted = Layout.with_prior(sizes, [1, 1, 1])
        try:
            for layout in copies, weighted:
                _play(checker, layout, gains[None])
            if not _agree(regrets_and_bounds(copies), regrets_and_bounds(weighted)):
                return False
        except Exception:  # whatever went wrong, the prior cannot be trusted to do it
            return False
    return True
