"""A game that was found, as the Dataset that users get. `replay` takes its gains and its prior."""

import numpy as np
import xarray as xr

from ..._jit import Matrix
from ...storage import Variables, labelled
from ..games.checker import Checker, Finding, Setup
from ..games.playing import Played
from ..games.ratios import BOUND, EPS, EXPERT, RATIO, REGRET
from ..search.steering import Refined
from .stories import cast_of, story

_WIDE = 1024  # columns, beyond which whole gains are stored as bytes
_MOST_KEPT_WEIGHTS = 2**22


def played_alone(checker: Checker, setup: Setup, gains: Matrix) -> Played:
    """As a user would replay it, and with no effect on the checker's records."""
    keeps_weights = len(gains) * setup.layout.columns <= _MOST_KEPT_WEIGHTS
    return Checker(checker.rule, checker.claim).play_tables(setup, gains[None], keeps_weights)


def reported_game(checker: Checker, game: Finding) -> xr.Dataset:
    """For a report."""
    standings = game.standings
    last = standings[-1]
    numbers: Variables = {
        "round": ((), len(standings), "the last round"),
        "eps": ((), last[EPS], "fraction of the experts, for the rule's own bound"),
        "expert": ((), last[EXPERT], "whose regret it is, for a bound that was given to check"),
        "regret": ((), last[REGRET], "the regret that is nearest its bound, in that round"),
        "bound": ((), last[BOUND], "its bound"),
        "ratio": ((), last[RATIO], "regret / bound, with room for rounding"),
        "regret_by_round": ("t", standings[:, REGRET], "the same regret, in each round"),
        "bound_by_round": ("t", standings[:, BOUND], "the same bound, in each round"),
    }
    if checker.claim:
        losses = game.setup.layout.by_column((1 - game.gains) / 2)
        numbers["losses"] = (("t", "group"), losses, "losses, which are (1 - gains) / 2")
    return as_dataset(checker, game, numbers)


def reported_path(checker: Checker, path: Refined) -> xr.Dataset:
    """The same in continuous time, with how its ratio settled as the steps were split."""
    game = reported_game(checker, path.game).drop_vars("losses", errors="ignore")
    clock = path.clock
    edges = clock(np.arange(game.sizes["t"] + 1))
    numbers: Variables = {
        "gains": (("t", "group"), game["gains"].values * np.sqrt(np.diff(edges))[:, None], "dG"),
        "horizon": ((), clock.end, "the length of time that the rule was told"),
        "ratio_by_parts": ("parts", list(path.ratios.values()), "the ratio, in smaller steps"),
        "step_error": ((), path.step_error, "of the ratio"),
    }
    return game.assign(labelled(numbers)).assign_coords(t=edges[1:], parts=list(path.ratios))


def as_dataset(checker: Checker, game: Finding, numbers: Variables) -> xr.Dataset:
    by, layout, horizon = game.setup
    gains = game.gains
    if layout.columns > _WIDE and np.isin(gains, (-1, 0, 1)).all():
        gains = gains.astype(np.int8)
    variables: Variables = {
        "gains": (("t", "group"), layout.by_column(gains), "gains"),
        "prior": ("group", layout.prior, "each group's share of the experts"),
        "found_by": ((), np.array(by, dtype=object), "the search or the adversary"),
        "horizon": ((), horizon, "the number of rounds that the rule was told"),
        **numbers,
    }
    coordinates = {
        "t": np.arange(1, len(gains) + 1),
        "group": np.arange(layout.columns),
        "n": layout.n,
    }
    in_losses = checker.claim is not None and checker.claim.in_losses
    attributes = {
        "algorithm": checker.rule.label,
        "story": story(game, in_losses, "step" if checker.continuous else "round"),
        "units": "loss" if in_losses else "gain",
        "first_columns": layout.first_columns[
            [groups[0] for groups in cast_of(game)]
        ],  # of A, B, ...
    }
    return xr.Dataset(labelled(variables), coordinates, attributes)
