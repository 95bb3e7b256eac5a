"""An algorithm on gains that the user supplies."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from . import storage
from ._checks import Array, fits_in_memory, fractions, gains_in_range, numbers
from ._jit.mode import compiled_if_large
from .algorithms.base import Algorithm
from .engine.player import Player
from .storage import Variables, labelled
from .storage.atomic import PathLike


class Learner:
    """Plays one round at a time. An update that is refused changes nothing.

    Parameters
    ----------
    algorithm : str or Algorithm
        A built-in name, or an instance.
    n : int
        The number of experts.
    prior : array_like of shape (n,), optional
        Each column's share of the experts. It is uniform by default.
    horizon : int, optional
        The number of rounds, for a rule that needs to know it.

    Examples
    --------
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
        self._coming: tuple[Player, Array] | None = None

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
        return self._ahead()[1].copy()

    def _ahead(self) -> tuple[Player, Array]:
        """Chosen once, so that a rule with a random choice plays the weights that it showed."""
        self._coming = self._coming or self._player.ahead()
        return self._coming

    def update(self, gains: ArrayLike) -> None:
        """Play `weights` against one gain for each expert.

        Parameters
        ----------
        gains : array_like of shape (n,)
            In [-1, 1], unless the rule takes gains of any size.

        Examples
        --------
        >>> learner = Learner("uniform", 2)
        >>> learner.update([1, 0])
        >>> learner.regret
        array([ 0.5, -0.5])
        """
        gains, n = numbers("gains", gains), self._player.state.game.n
        if gains.shape != (n,):
            raise ValueError(f"gains must have shape ({n},), one per expert; got {gains.shape}")
        gains_in_range(gains, self._player.rule.needs_range)
        self._player.allow(1)
        chosen, weights = self._ahead()
        draft = chosen.copy()
        draft.play(lambda *_: gains[None], weights[None])
        self._player, self._coming = draft, None

    def bound(self, eps: ArrayLike | None = None) -> Any:
        """The declared bound on the eps-quantile regret so far; by default, on the largest.

        Parameters
        ----------
        eps : array_like, optional
            In (0, 1].

        Examples
        --------
        >>> learner = Learner("hypergeometric", 4)
        >>> learner.update([1, -1, 0, 0])
        >>> learner.bound([0.5, 0.25]).round(2)
        array([3.45, 4.34])
        """
        best = 1 / self._player.state.game.experts
        return self._player.bound(fractions(best if eps is None else eps))

    def save(self, path: PathLike) -> None:
        """Write the learner to a NetCDF file, atomically.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Learner("squint", 3).save(f"{folder}/learner.nc")
        ...     Learner.load(f"{folder}/learner.nc")
        Learner('squint', n=3, rounds=0)
        """
        storage.save(self._player.to_dataset(), path, "learner")

    @classmethod
    def load(cls, path: PathLike, algorithm: Algorithm | None = None) -> "Learner":
        """Read a saved learner. Files hold no code: give an instance of a class of your own.

        Parameters
        ----------
        path : str or path
        algorithm : Algorithm, optional
            The instance, if its class or its parameters were your own.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Learner("squint", 3).save(f"{folder}/learner.nc")
        ...     Learner.load(f"{folder}/learner.nc")
        Learner('squint', n=3, rounds=0)
        """
        learner = cls.__new__(cls)
        learner._player = Player.from_dataset(storage.load(path, "learner"), algorithm)  # noqa: SLF001
        learner._coming = None  # noqa: SLF001
        return learner


def replay(
    algorithm: str | Algorithm,
    gains: ArrayLike | None = None,
    *,
    losses: ArrayLike | None = None,
    prior: ArrayLike | None = None,
    horizon: int | None = None,
) -> xr.Dataset:
    """Play against gains[t, expert], or losses. The horizon is len(gains) unless one is given.

    Row t of `weights` was played before round t's gains were seen; row t of `regret` includes them.

    Parameters
    ----------
    algorithm : str or Algorithm
        A built-in name, or an instance.
    gains : array_like of shape (rounds, n)
        In [-1, 1], unless the rule takes gains of any size.
    losses : array_like of shape (rounds, n)
        In place of gains, and in [0, 1]. Regret and its bound are then in units of loss.
    prior : array_like of shape (n,), optional
        Each column's share of the experts. It is uniform by default.
    horizon : int, optional
        The number of rounds, for a rule that needs to know it.

    Returns
    -------
    xarray.Dataset
        ``weights`` and ``regret`` by round and expert, and the ``bound`` on the largest regret.

    Examples
    --------
    >>> replay("uniform", [[1, 0], [1, 0]]).regret.sel(t=2).values
    array([ 1., -1.])
    """
    if (gains is None) == (losses is None):
        raise TypeError("give either gains or losses")
    name, given = ("losses", losses) if gains is None else ("gains", gains)
    table = numbers(name, given)  # type: ignore[arg-type]
    if table.ndim != 2 or 0 in table.shape:
        raise ValueError(f"{name} must have shape (rounds, experts), not empty; got {table.shape}")
    rounds, n = table.shape
    fits_in_memory(3 * table.size, f"Replaying {rounds:,} rounds of {n:,} experts")
    player = Player.start(algorithm, n, prior, rounds if horizon is None else horizon)
    player.allow(rounds)
    if gains is None:
        if player.rule.needs_range and (outside := (table < 0) | (table > 1)).any():
            at = np.argwhere(outside)[0].tolist()
            raise ValueError(f"losses must lie in [0, 1]; got {table[outside][0]} (at index {at})")
        table = 1 - 2 * table
    gains_in_range(table, player.rule.needs_range, name)
    weights, regret, bound = np.empty(table.shape), np.empty(table.shape), np.empty(rounds)
    with compiled_if_large(rounds, n):
        for played in player.play_table(table):
            weights[played.rows] = played.transcript.weights
            regret[played.rows] = played.transcript.after.regret
            bound[played.rows] = played.bound
    if gains is None:
        regret, bound = regret / 2, bound / 2

    variables: Variables = {
        "weights": (("t", "expert"), weights, "weights played"),
        "regret": (("t", "expert"), regret, "regret to each expert"),
        "bound": ("t", bound, "declared bound on regret"),
    }
    coordinates: Variables = {
        "t": ("t", np.arange(1, rounds + 1), "round"),
        "expert": ("expert", np.asarray(getattr(given, "columns", range(n))), "expert"),
    }
    return xr.Dataset(labelled(variables), labelled(coordinates), {"algorithm": player.rule.label})
