"""Experts by coin betting: each expert has a bettor, and p_i ~ prior_i [bet_i]+.

In each round a bettor's coin is half its expert's excess gain, and `coins` is their sum so far.
"""

import numpy as np

from .._checks import Array
from .._jit import builtin_kernel, helper
from .._trust import trusted
from ..special.differences import phi_differences
from ..state import Game, Time
from ._factor import quantile_factor
from ._shared import ROUNDING, root_of_horizon
from .base import CompiledAlgorithm, Values


@helper
def _positive_part(coins: float) -> float:
    """A bet has the sign of `coins`, and only a positive one is placed."""
    return coins if coins > ROUNDING else 0.0


@helper
def _coin(coins: float, excess: float) -> float:
    """Half the expert's excess gain, and only its positive part if the bettor sat out."""
    has_bet = _positive_part(coins) > 0
    return (excess if has_bet else max(excess, 0.0)) / 2


@builtin_kernel
def _kt_bets(prior: Array, coins: Array, wealth: Array, weights: Array) -> None:
    """The factor 1 / (t + T/2) is common to all the bets, and is left out."""
    for i in range(prior.size):
        weights[i] = prior[i] * _positive_part(coins[i]) * wealth[i]


@builtin_kernel
def _kt_winnings(t: float, horizon: float, excess: Array, coins: Array, wealth: Array) -> None:
    for i in range(excess.size):
        coin = _coin(coins[i], excess[i])
        wealth[i] *= 1 + coin * coins[i] / (t + horizon / 2)
        coins[i] += coin


@trusted
class CoinBetting(CompiledAlgorithm):
    """The shifted Krichevsky-Trofimov bettor stakes coins / (t + T/2) of its wealth.

    So p_i ~ prior_i [coins_i]+ wealth_i, where coins_i sums expert i's halved excess gains. Up to
    the horizon T, the eps-quantile regret is at most 2 sqrt(3T (3 + ln(1 / eps))).
    """

    name = "coin-betting"
    formula = "2√(3T(3 + L))"
    source = "Orabona, Pal (NeurIPS 2016), Corollary 6"
    needs_horizon = True
    discrete_only = True
    kernel = _kt_bets
    learn = _kt_winnings

    def start(self, game: Game) -> dict[str, Array]:
        return {"coins": np.zeros(game.n), "wealth": np.ones(game.n)}

    def factor(self, game: Game, eps: Array) -> Values:
        return np.asarray(2 * np.sqrt(3 * (3 - np.log(eps))))

    def growth(self, game: Game, t: Time) -> Values:
        return root_of_horizon(game, t)


@builtin_kernel
def _erfi_bets(
    t: float, prior: Array, coins: Array, weights: Array, work: Array, scratch: Array
) -> None:
    x = work
    for i in range(coins.size):
        x[i] = _positive_part(coins[i])
    scale = 1.0
    step = 1.0
    cut_at_zero = False
    phi_differences(t, scale, step, cut_at_zero, x, prior, weights, scratch)


@builtin_kernel
def _add_coins(excess: Array, coins: Array) -> None:
    for i in range(excess.size):
        coins[i] += _coin(coins[i], excess[i])


@trusted
class ErfiBetting(CompiledAlgorithm):
    """The bet is m((coins - 1) / sqrt t) - m((coins + 1) / sqrt t), with m(z) = M0(z^2 / 2).

    Here coins_i sums expert i's halved excess gains, and p_i ~ prior_i [bet_i]+. m is not cut off
    at 0, unlike the paper's phi. The bound is that of the paper's Theorem 4.6.
    """

    name = "erfi-betting"
    formula = "2λ((1 − ε)/ε)√t"
    source = "Zhang, Cutkosky, Paschalidis (ICML 2022), Theorem 1; this form of the bound is ours"
    discrete_only = True
    kernel = _erfi_bets
    learn = _add_coins

    def start(self, game: Game) -> dict[str, Array]:
        return {"coins": np.zeros(game.n)}

    def factor(self, game: Game, eps: Array) -> Values:
        return quantile_factor(eps)
