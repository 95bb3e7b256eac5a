"""An algorithm on gains that the user supplies."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import storage
from ._checks import Array, fits_in_memory, fractions, gains_in_range, numbers
from .algorithms.base import Algorithm
from .engine.player import Player
from .engine.replaying import play_table
from .storage import Variables, labelled
from .storage.atomic import PathLike


class Learner:
    """Plays one round at a time. An update that is refused changes nothing.

    >>> learner = Learner("hypergeometric", n=2)
    >>> learner.update([1, -1])
    >>> learner.regret, learner.weights.round(2)
    (array([ 1., -1.]), array([0.91, 0.09]))
    """

    def __init__(
        self,
        algorithm: str | Algorithm,
        n: int,
        *,
        prior: ArrayLike | None = None,
        horizon: int | None = None,
    ) -> None:
        self._player = Player.start(algorithm, n, prior, horizon)
        self._coming: Array | None = None

    def __repr__(self) -> str:
        return f"Learner({self._player.rule.label!r}, n={self.regret.size}, rounds={self.rounds})"

    @property
    def rounds(self) -> int:
        """The number of rounds played."""
        return int(self._player.state.t)

    @property
    def regret(self) -> Array:
        """Each expert's total gain minus the player's."""
        return self._player.state.regret.flatten()

    @property
    def weights(self) -> Array:
        """The weights for the coming round."""
        if self._coming is None:
            self._coming = self._player.weights()
        return self._coming.copy()

    def update(self, gains: ArrayLike) -> None:
        """Play `weights` against one gain for each expert."""
        gains, n = numbers("gains", gains), self._player.state.game.n
        if gains.shape != (n,):
            raise ValueError(f"gains must have shape ({n},), one per expert; got {gains.shape}")
        gains_in_range(gains, self._player.rule.needs_range)
        weights, draft = self.weights, self._player.copy()
        draft.advance(weights, gains)
        self._player, self._coming = draft, None

    def bound(self, eps: ArrayLike | None = None) -> Any:
        """The declared bound on the eps-quantile regret so far; by default, on the largest."""
        best = 1 / self._player.state.game.experts
        return self._player.bound(fractions(best if eps is None else eps))

    def save(self, path: PathLike) -> None:
        """Write the learner to a NetCDF file, atomically."""
        storage.save(self._player.to_dataset(), path, "learner")

    @classmethod
    def load(cls, path: PathLike, algorithm: Algorithm | None = None) -> "Learner":
        """Read a saved learner. Files hold no code: give an instance of a class of your own."""
        learner = cls.__new__(cls)
        learner._player = Player.from_dataset(storage.load(path, "learner"), algorithm)  # noqa: SLF001
        learner._coming = None  # noqa: SLF001
        return learner


def replay(
    algorithm: str | Algorithm,
    gains: ArrayLike,
    *,
    prior: ArrayLike | None = None,
    horizon: int | None = None,
) -> xr.Dataset:
    """Play against gains[t, expert]. The horizon is len(gains) unless one is given.

    Row t of `weights` was played before round t's gains were seen; row t of `regret` includes them.

    >>> replay("uniform", [[1, 0], [1, 0]]).regret.sel(t=2).values
    array([ 1., -1.])
    """
    table = numbers("gains", gains)
    if table.ndim != 2 or 0 in table.shape:
        raise ValueError(f"gains must have shape (rounds, experts), not empty; got {table.shape}")
    rounds, n = table.shape
    fits_in_memory(3 * table.size, f"Replaying {rounds:,} rounds of {n:,} experts")
    player = Player.start(algorithm, n, prior, rounds if horizon is None else horizon)
    player.allow(rounds)
    gains_in_range(table, player.rule.needs_range)
    weights, regret, bound = play_table(player, table)

    variables: Variables = {
        "weights": (("t", "expert"), weights, "weights played"),
        "regret": (("t", "expert"), regret, "regret to each expert"),
        "bound": ("t", bound, "declared bound on regret"),
    }
    coordinates: Variables = {
        "t": ("t", np.arange(1, rounds + 1), "round"),
        "expert": ("expert", np.asarray(getattr(gains, "columns", range(n))), "expert"),
    }
    return xr.Dataset(labelled(variables), labelled(coordinates), {"algorithm": player.rule.label})
