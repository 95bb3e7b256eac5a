"""Guesses at what the author of a rule got wrong. They are advice, and change no verdict."""

from collections.abc import Iterator

import numpy as np

from .._jit import Matrix
from ..algorithms.base import Algorithm, CompiledAlgorithm
from ..state import copied
from .adapting import Adapted
from .contract import ROUNDS, sample_gains
from .layouts import Layout
from .playing import Batch, Setup
from .referee import Referee
from .standings import BOUND

_NAMES_FOR_UPDATE = ("learn", "learn_one", "observe", "step", "feedback", "fit", "partial_fit")
# A bound for losses is half of that for gains, but it may have had slack, or a rate for losses.
_RATIOS_OF_A_HALVED_BOUND = (1.2, 2.6)
_NEARLY_VANISHED = 1e-290


def in_the_rule(rule: Algorithm, layout: Layout) -> Iterator[str]:
    """For a rule that plays, but may not learn as its author meant."""
    if isinstance(rule, CompiledAlgorithm):
        return
    if type(rule).update is Algorithm.update:
        for name in _NAMES_FOR_UPDATE:
            if callable(getattr(rule, name, None)):
                yield (
                    f"It has `{name}` and no `update`, and nothing calls `{name}` after a round. "
                    "Name it update(self, state, gains, excess)."
                )
        return

    batch = Batch(Setup(rule, layout, ROUNDS), games=1)
    gains = layout.by_column(sample_gains(layout.groups)[0])
    weights = []
    for row in gains[:-1]:
        weights.append(batch.weigh())
        batch.pay(row[None])
    if isinstance(rule, Adapted):
        if np.ptp(weights, axis=0).max() == 0:
            yield (
                "Its weights never change. If its update returns the new state, store that on "
                "self: what it returns is ignored."
            )
        return
    returned: object = rule.update(copied(batch.state), gains[-1:].copy(), gains[-1:].copy())  # type: ignore[func-returns-value]
    if returned is not None:
        yield "Its `update` returns a result, which is ignored. Store it in state.memory."


def in_a_refuted_bound(referee: Referee, weights: Matrix, all_vanished: bool) -> Iterator[str]:
    """The `weights` are the counterexample's, if they were kept."""
    shortest, largest = referee.verdict.shortest, referee.verdict.largest
    assert shortest and largest
    rule, claim = referee.rule, referee.claim

    least, most = _RATIOS_OF_A_HALVED_BOUND
    if least < largest.ratio < most and not (claim and claim.in_losses):
        yield (
            "If the bound is for losses in [0, 1], double it. This rule is given gains in [-1, 1], "
            "where regret is twice as large."
        )
    bounds = shortest.standings[:, BOUND]
    is_constant = len(bounds) > 1 and np.ptp(bounds) == 0
    if rule.needs_horizon and len(bounds) < shortest.occasion.horizon and not is_constant:
        horizon = "h.horizon for h.t" if claim and claim.bound else "game.horizon for state.t"
        yield (
            f"The bound breaks before the horizon of {shortest.occasion.horizon:,} rounds. "
            f"If it is meant for the end of the game, put {horizon}."
        )
    if weights.size:
        yield from _in_the_weights(weights, all_vanished)


def _in_the_weights(weights: Matrix, all_vanished: bool) -> Iterator[str]:
    if (weights.max(axis=1) == 1).all():
        yield (
            "All its weight is on one expert in every round, and the adversary sees which. "
            "A randomised rule should return the distribution that it draws from."
        )
    if all_vanished or ((weights > 0) & (weights < _NEARLY_VANISHED)).any():
        yield (
            "Weights underflow in this game, so the fault may be the code's and not the theorem's. "
            "Keep their logarithms, and subtract the largest before exp."
        )
