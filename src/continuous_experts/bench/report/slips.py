"""Guesses at what the author of a rule got wrong. They are advice, and change no verdict."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace

import numpy as np

from ..._checks import Array
from ..._jit import Matrix
from ...algorithms.base import Algorithm, CompiledAlgorithm, Values
from ...state import State, ask
from ..adapting import Adapted
from ..games.checker import Checker
from ..games.layouts import Layout
from ..games.playing import Batch
from ..games.users_bound import History, evaluate
from ..search.contract import ROUNDS, sample_gains

_NAMES_FOR_UPDATE = ("learn", "learn_one", "observe", "step", "feedback", "fit", "partial_fit")
_RATIOS_OF_A_HALVED_BOUND = (1.2, 2.0)  # a bound for losses may have had some slack
_NEARLY_VANISHED = 1e-290


def in_the_rule(checker: Checker, layout: Layout) -> Iterator[str]:
    """For a rule that plays, but perhaps not as its author meant."""
    rule = checker.rule
    batch = Batch(checker.run(layout, ROUNDS), games=1)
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


def in_a_refuted_bound(checker: Checker, stands: Callable[[Checker], bool]) -> Iterator[str]:
    """A change to the bound is suggested only if the changed bound `stands`."""
    shortest, largest = checker.verdict.shortest, checker.verdict.largest
    assert shortest and largest
    rule, claim = checker.rule, checker.claim

    least, most = _RATIOS_OF_A_HALVED_BOUND
    may_be_halved = least < largest.ratio <= most and not (claim and claim.in_losses)
    if may_be_halved and stands(_with_changed_bound(checker, factor=2)):
        yield (
            "If the bound is for losses in [0, 1], double it: then it stood in a short search. "
            "This rule is given gains in [-1, 1], where regret is twice as large."
        )
    breaks_early = rule.needs_horizon and len(shortest.gains) < shortest.setup.horizon
    if breaks_early and stands(_with_changed_bound(checker, at_horizon=True)):
        horizon = "h.horizon for h.t" if claim and claim.bound else "game.horizon for state.t"
        yield (
            f"The bound breaks before the horizon of {shortest.setup.horizon:,} rounds. If it is "
            f"meant for the end of the game, put {horizon}: then it stood in a short search."
        )


def _with_changed_bound(checker: Checker, factor: float = 1, at_horizon: bool = False) -> Checker:
    rule, claim = checker.rule, checker.claim
    if claim and (formula := claim.bound):

        def users(history: History) -> Matrix:
            shown = history.at_horizon() if at_horizon else history
            return factor * evaluate("bound", formula, shown)

        return Checker(rule, replace(claim, bound=users))

    def rules(state: State, eps: Array) -> Values:
        shown = replace(state, t=state.t * 0 + state.game.horizon) if at_horizon else state
        return np.asarray(factor * np.asarray(ask(rule.bound, shown, eps)))

    twin = copy(rule)
    vars(twin)["bound"] = rules
    return Checker(twin, claim)


def in_the_weights(weights: Matrix, all_vanished: bool) -> Iterator[str]:
    """Of a counterexample."""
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
