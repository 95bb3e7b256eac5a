"""Experts by coin betting: each expert has a bettor, and p_i ~ prior_i [bet_i]+."""

from typing import Any

import numpy as np

from .._checks import Array
from ..special import series
from ..state import Game, State
from .base import Algorithm, weigh_rows
from .hypergeometric import quantile_factor


class _Betting(Algorithm):
    """A bettor's coin is half its expert's excess gain, and only the positive part if it sat out.

    A bet has the sign of `coins`, the sum of those so far.
    """

    discrete_only = True

    def start(self, game: Game) -> dict[str, Array]:
        return {"coins": np.zeros(game.n)}

    def _stakes(self, state: State) -> Array:
        """`coins`, with what is only rounding taken for 0, since the rule jumps there."""
        coins = state.memory["coins"]
        return np.where(coins > 1e-12, coins, 0.0)

    def _coin(self, state: State, excess: Array) -> Array:
        return np.where(self._stakes(state) > 0, excess, np.maximum(excess, 0)) / 2


class CoinBetting(_Betting):
    """The shifted Krichevsky-Trofimov bettor stakes coins / (t + T/2) of its wealth.

    Up to round T, Q <= 2 sqrt(3T (3 + ln(1 / eps))).
    """

    name = "coin-betting"
    source = "Orabona, Pal (NeurIPS 2016), Corollary 6"
    needs_horizon = True

    def start(self, game: Game) -> dict[str, Array]:
        return {**super().start(game), "wealth": np.ones(game.n)}

    def weights(self, state: State) -> Array:
        return state.game.prior * self._stakes(state) * state.memory["wealth"]

    def update(self, state: State, gains: Array, excess: Array) -> None:
        assert state.game.horizon is not None
        coin, memory = self._coin(state, excess), state.memory
        memory["wealth"] *= 1 + coin * memory["coins"] / (state.t + state.game.horizon / 2)
        memory["coins"] += coin

    def bound(self, state: State, eps: Array) -> Any:
        assert state.game.horizon is not None
        return 2 * np.sqrt(3 * state.game.horizon * (3 - np.log(eps)))


class ErfiBetting(_Betting):
    """The bet is m((coins - 1) / sqrt t) - m((coins + 1) / sqrt t), with m(z) = M0(z^2 / 2).

    m is not cut off at 0, unlike the paper's phi. The bound is that of the paper's Theorem 4.6.
    """

    name = "erfi-betting"
    source = "Zhang, Cutkosky, Paschalidis (ICML 2022), Theorem 1; this form of the bound is ours"

    def weights(self, state: State) -> Array:
        stakes = self._stakes(state)
        times, constants = np.full(len(stakes), float(state.t)), np.array([[1.0, 1.0, 1.0]])
        return weigh_rows(series.weigh.pointer, times, stakes, state.game.prior, constants)

    def update(self, state: State, gains: Array, excess: Array) -> None:
        state.memory["coins"] += self._coin(state, excess)

    def bound(self, state: State, eps: Array) -> Any:
        return quantile_factor(eps) * np.sqrt(state.t)
