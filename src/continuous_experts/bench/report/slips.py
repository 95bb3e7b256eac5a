"""Guesses at what the author of a rule got wrong. They are advice, and change no verdict."""

from collections.abc import Iterator

import numpy as np

from ..._jit import Matrix
from ...algorithms.base import Algorithm, CompiledAlgorithm
from ...state import State, ask
from ..adapting import Adapted
from ..games.checker import Checker
from ..games.layouts import Layout
from ..games.playing import Batch, Run
from ..games.ratios import BOUND
from ..games.users_bound import History, evaluate
from ..search.contract import ROUNDS, sample_gains

_NAMES_FOR_UPDATE = ("learn", "learn_one", "observe", "step", "feedback", "fit", "partial_fit")
# A bound for losses is half of that for gains, but it may have had slack, or a rate for losses.
_RATIOS_OF_A_HALVED_BOUND = (1.2, 2.6)
_NEARLY_VANISHED = 1e-290


def in_the_rule(checker: Checker, layout: Layout) -> Iterator[str]:
    """For a rule that plays, but perhaps not as its author meant."""
    rule = checker.rule
    batch = Batch(Run(rule, layout, ROUNDS), games=1)
    first_wins = np.full((1, layout.columns), -1.0)
    first_wins[0, 0] = 1.0
    on_the_winner = []
    for _ in range(ROUNDS - 1):
        on_the_winner.append(batch.weigh()[0, 0])
        batch.pay(first_wins)

    if on_the_winner[-1] < on_the_winner[0] / 2:
        yield f"It moves weight away from an expert who always wins. {_what_it_is_given(rule)}"
    if isinstance(rule, Adapted):
        if np.ptp(on_the_winner) == 0:
            yield (
                "Its weights do not change, even if one expert always wins. If its update returns "
                "the new state, store that on self: what it returns is ignored."
            )
    elif not isinstance(rule, CompiledAlgorithm):
        yield from _in_the_update(rule, batch.state, first_wins)
    if not rule.needs_horizon and _bound_reads_the_horizon(checker, layout):
        remedy = "Set needs_horizon = True"
        if isinstance(rule, Adapted):
            remedy = "Give its constructor a parameter named `horizon`"
        yield f"The bound uses h.horizon, but the rule does not ask for it. {remedy}."


def _what_it_is_given(rule: Algorithm) -> str:
    if isinstance(rule, Adapted):
        return f"It is given {rule.takes}; if it expects something else, set `takes` in adapt."
    return "It is given gains, and not losses: is a sign wrong?"


def _in_the_update(rule: Algorithm, state: State, gains: Matrix) -> Iterator[str]:
    if type(rule).update is Algorithm.update:
        for name in _NAMES_FOR_UPDATE:
            if callable(getattr(rule, name, None)):
                yield (
                    f"It has `{name}` and no `update`, and nothing calls `{name}` after a round. "
                    "Name it update(self, state, gains, excess)."
                )
    elif ask(rule.update, state, gains, gains) is not None:
        yield "Its `update` returns a result, which is ignored. Store it in state.memory."


def _bound_reads_the_horizon(checker: Checker, layout: Layout) -> bool:
    if not (checker.claim and checker.claim.bound):
        return False
    gains = layout.by_column(sample_gains(layout.groups)[0])
    weights = np.tile(layout.prior, (ROUNDS, 1))
    short, long = (
        evaluate("bound", checker.claim.bound, History(gains, weights, layout.prior, horizon))[0]
        for horizon in (ROUNDS, 2 * ROUNDS)
    )
    return not np.array_equal(short, long, equal_nan=True)


def in_a_refuted_bound(checker: Checker, weights: Matrix, all_vanished: bool) -> Iterator[str]:
    """The `weights` are the counterexample's, if they were kept."""
    shortest, largest = checker.verdict.shortest, checker.verdict.largest
    assert shortest and largest
    rule, claim = checker.rule, checker.claim

    least, most = _RATIOS_OF_A_HALVED_BOUND
    if least < largest.ratio < most and not (claim and claim.in_losses):
        yield (
            "If the bound is for losses in [0, 1], double it. This rule is given gains in [-1, 1], "
            "where regret is twice as large."
        )
    bounds = shortest.standings[:, BOUND]
    is_constant = len(bounds) > 1 and np.ptp(bounds) == 0
    if rule.needs_horizon and len(bounds) < shortest.setup.horizon and not is_constant:
        horizon = "h.horizon for h.t" if claim and claim.bound else "game.horizon for state.t"
        yield (
            f"The bound breaks before the horizon of {shortest.setup.horizon:,} rounds. "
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
