"""Experts by coin betting: each expert has a bettor, and p_i ~ prior_i [bet_i]+."""

from typing import Any

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._trust import trusted
from ..special.series import phi_differences
from ..state import Game
from .base import CompiledAlgorithm
from .hypergeometric import quantile_factor


@helper
def _stake(coins: float) -> float:
    """A bet has the sign of `coins`. What is only rounding counts as 0: the rule jumps there."""
    return coins if coins > 1e-12 else 0.0


@helper
def _coin(coins: float, excess: float) -> float:
    """Half the expert's excess gain, and only its positive part if the bettor sat out."""
    return (excess if _stake(coins) > 0 else max(excess, 0.0)) / 2


@builtin_kernel
def _kt_bets(prior: Array, coins: Array, wealth: Array, weights: Array) -> None:
    for i in range(prior.size):
        weights[i] = prior[i] * _stake(coins[i]) * wealth[i]


@builtin_kernel
def _kt_winnings(t: float, horizon: float, excess: Array, coins: Array, wealth: Array) -> None:
    for i in range(excess.size):
        coin = _coin(coins[i], excess[i])
        wealth[i] *= 1 + coin * coins[i] / (t + horizon / 2)
        coins[i] += coin


@trusted
class CoinBetting(CompiledAlgorithm):
    """The shifted Krichevsky-Trofimov bettor stakes coins / (t + T/2) of its wealth.

    Up to round T, Q <= 2 sqrt(3T (3 + ln(1 / eps))).
    """

    name = "coin-betting"
    formula = "2√(3T(3 + L))"
    source = "Orabona, Pal (NeurIPS 2016), Corollary 6"
    needs_horizon = discrete_only = True
    kernel, learn = _kt_bets, _kt_winnings

    def start(self, game: Game) -> dict[str, Array]:
        return {"coins": np.zeros(game.n), "wealth": np.ones(game.n)}

    def factor(self, game: Game, eps: Array) -> Any:
        return 2 * np.sqrt(3 * (3 - np.log(eps)))

    def growth(self, game: Game, t: Any) -> Any:
        return np.sqrt(np.full(np.shape(t), game.horizon))


@builtin_kernel
def _erfi_bets(
    t: float, prior: Array, coins: Array, weights: Array, work: Array, scratch: Array
) -> None:
    for i in range(coins.size):
        work[i] = _stake(coins[i])
    phi_differences(t, 1.0, 1.0, False, work, prior, weights, scratch)


@builtin_kernel
def _add_coins(excess: Array, coins: Array) -> None:
    for i in range(excess.size):
        coins[i] += _coin(coins[i], excess[i])


@trusted
class ErfiBetting(CompiledAlgorithm):
    """The bet is m((coins - 1) / sqrt t) - m((coins + 1) / sqrt t), with m(z) = M0(z^2 / 2).

    m is not cut off at 0, unlike the paper's phi. The bound is that of the paper's Theorem 4.6.
    """

    name = "erfi-betting"
    formula = "2λ((1 − ε)/ε)√t"
    source = "Zhang, Cutkosky, Paschalidis (ICML 2022), Theorem 1; this form of the bound is ours"
    discrete_only = True
    kernel, learn = _erfi_bets, _add_coins

    def start(self, game: Game) -> dict[str, Array]:
        return {"coins": np.zeros(game.n)}

    def factor(self, game: Game, eps: Array) -> Any:
        return quantile_factor(eps)
