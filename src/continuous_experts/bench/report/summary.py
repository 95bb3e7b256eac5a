"""What `check` returns."""

import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RISE = 0.1  # in the exponent, from one length to the next, that is more than noise


@dataclass(repr=False)
class Report:
    """What `check` found. Print it for the whole account."""

    rule: str
    holds: bool | None = None
    """False if the bound or the contract is broken, True if a bound stood, and else None."""
    counterexample: xr.Dataset | None = None
    """The shortest game that was found to break the bound."""
    nearest: xr.Dataset | None = None
    """The game that came nearest a bound that stood."""
    passed: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tried: list[str] = field(default_factory=list)
    largest: xr.Dataset | None = None
    """The game with the largest ratio of regret to bound, whether or not the bound stood."""
    needs_prior: bool = False
    """Whether the bound was broken only under a prior that is not uniform."""
    checked: float = 0.0
    """The share of all rounds in which the bound was a number, and so was checked."""
    slips: list[str] = field(default_factory=list)
    """Guesses at what went wrong."""
    growth: pd.DataFrame | None = None
    """If there is no bound: the most regret found, by the number of rounds and of experts."""

    finished: bool = True
    """False if some games had to be left out. Then a bound that was not broken has not stood."""

    def __bool__(self) -> bool:
        """So that `assert check(rule)` fails for a broken rule, or an unfinished search."""
        return self.holds is not False and self.finished

    @property
    def ratio(self) -> float:
        """The largest ratio of regret to bound that was found. NaN if there is no bound."""
        return np.nan if self.largest is None else float(self.largest["ratio"])

    @property
    def exponent(self) -> float:
        """At the longest, the most regret found grows like T to this power. NaN with a bound."""
        return self._slope(-1)

    def _slope(self, step: int) -> float:
        """On log scales, from one length to the next: the steepest for any n."""
        if self.growth is None:
            return np.nan
        found = []
        for _, regret in self.growth.items():
            positive = regret[regret > 0]
            slopes = np.diff(np.log(positive)) / np.diff(np.log(positive.index))
            if slopes.size >= abs(step):
                found.append(slopes[step])
        return float(max(found, default=np.nan))

    def plot(self, column_width: float = 6.0, font_size: float = 9) -> "Figure":
        """The games that were found, or else the growth of the regret: a Matplotlib figure."""
        from ...plotting import Page
        from .plot import draw

        page = Page(column_width, font_size)
        return draw(self.rule, self._games_by_title(), self.growth, self.exponent, page)

    def _games_by_title(self) -> dict[str, xr.Dataset]:
        if self.largest is None:
            return {}
        if self.counterexample is None:
            return {f"nearest approach, {self.ratio:.1%}": self.largest}
        if self.largest.equals(self.counterexample):
            return {f"counterexample, ratio {self.ratio:.3g}": self.counterexample}
        return {
            "shortest counterexample": self.counterexample,
            f"largest ratio, {self.ratio:.3g}": self.largest,
        }

    def __repr__(self) -> str:
        lines = [f"{self.rule}: {self._verdict()}", *self._games(), *self._growth()]
        lists = {
            "Broken": self.problems,
            "Likely slips": self.slips,
            "Notes": self.notes,
            "Tried": self.tried,
        }
        for title, items in lists.items():
            if items:
                lines += [f"{title}:", *(f"  - {item}" for item in items)]
        if self.passed:
            lines.append(f"Contract kept: {', '.join(self.passed)}.")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'

    def _verdict(self) -> str:
        if self.needs_prior:
            return "the bound is refuted, but only under a prior that is not uniform."
        if self.counterexample is not None:
            return "the bound is refuted."
        if self.problems:
            return "the contract is broken."
        if not self.finished:
            return "the search was not finished, so nothing is settled. See the notes."
        if self.holds and self.checked < 0.5:
            return f"the bound stood, but it was a number in only {self.checked:.2%} of the rounds."
        if self.holds:
            return "the bound stood. That is evidence, and not proof."
        return "it keeps the contract, and declares no bound."

    def _games(self) -> list[str]:
        if self.largest is None:
            return []
        if self.counterexample is None:
            return [f"The nearest approach is {self.ratio:.1%} of the bound.", *_told(self.largest)]
        if self.largest["bound"] > 0:
            how_far = f"The largest regret found is {self.ratio:,.4g} times the bound"
        else:
            how_far = "The bound is furthest out where it is not even positive"
        if self.largest.equals(self.counterexample):
            return [f"{how_far} (`counterexample`):", *_told(self.counterexample)]
        return [
            "The shortest counterexample found (`counterexample`):",
            *_told(self.counterexample),
            f"{how_far} (`largest`):",
            *_told(self.largest),
        ]

    def _growth(self) -> list[str]:
        if self.growth is None:
            return []
        table = self.growth.to_string(float_format="{:,.4g}".format, na_rep="")
        if np.isnan(self.exponent):
            return ["The most regret found:", table]
        law = f"At the longest, the most regret found grows like T^{self.exponent:.2f}"
        earlier = self._slope(-2)
        if self.exponent > earlier + _RISE:
            law += f". That is up from T^{earlier:.2f}, so it may go on rising"
        return [f"{law}:", table]


def _told(game: xr.Dataset) -> list[str]:
    is_steered = "parts" in game.dims
    when = (
        f"at t = {game['t'][-1].item():.4g}" if is_steered else f"in round {game['round'].item():,}"
    )
    place = f"With n = {game['n'].item():,}, {when}"
    if not np.isnan(game["eps"]):
        place += f", at eps = {game['eps'].item():.4g}"
    if not np.isnan(game["expert"]):
        place += f", to expert {int(game['expert'])}"
    numbers = f"regret {game['regret'].item():.6g}, bound {game['bound'].item():.6g}"
    lines = [f"  {place}: {numbers}.", f"  {game.attrs['story']}"]
    if is_steered:
        parts = ", ".join(map(str, game["parts"].values))
        ratios = ", ".join(f"{ratio:.4g}" for ratio in game["ratio_by_parts"].values)
        lines.append(f"  With each step in {parts} parts, regret / bound is {ratios}.")
    return lines
