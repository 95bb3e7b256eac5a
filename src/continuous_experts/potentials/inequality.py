"""Whether a potential meets the backwards heat inequality, on a grid of times and regrets."""

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array
from .drift import drift, regrets_to_try
from .function import Concave

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROUNDS = np.unique(np.r_[2:65, np.geomspace(64, 1e6, 100).round()])
_TIMES = np.geomspace(1e-6, 1e6, 145)
_PLOTTED_TIMES = (10.0, 100.0, 1000.0)
_PLOTTED_REACH = 8  # times sqrt t
_DIGITS = 2  # of the share that count, so that a tie goes to the plainest point


@dataclass(repr=False)
class Inequality:
    """What `inequality` found. It is false if the inequality fails.

    Attributes
    ----------
    holds : bool
        On a grid, which is evidence and not proof.
    t, x : float
        Where it fails worst, or comes nearest to failing.
    drift : float
        There, for the concave form of f. It is negative if the inequality fails.
    share : float
        The drift, over the sum of the sizes of its two terms. It lies in [-1, 1].
    """

    name: str
    holds: bool
    t: float
    x: float
    drift: float
    share: float
    _f: Concave
    _continuous: bool

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        time = "in continuous time" if self._continuous else "in rounds"
        if self.holds:
            return (
                f"{self.name}: the backwards heat inequality holds {time}, at every point of a "
                "grid. That is evidence, and not proof."
            )
        amount = f"the drift is {self.drift:.3g}, or {-self.share:.2%} of the size of its terms"
        if np.isinf(self.drift):
            amount = "f has a kink there, bends without bound, or overflows within a step"
        return (
            f"{self.name}: the backwards heat inequality fails {time}.\n"
            f"It is worst at t = {self.t:.6g}, x = {self.x:.6g}: {amount}."
        )

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'

    def plot(self, column_width: float = 6.0, font_size: float = 9) -> "Figure":
        """The drift's share against x / sqrt t, at a few times: a Matplotlib figure."""
        from ..plotting import BOUND, LIGHT_GREY, Page, legend_beside, palette, plain

        page = Page(column_width, font_size)
        times = sorted({*_PLOTTED_TIMES[: 3 if self.holds else 2], self.t})
        worst = self.x / np.sqrt(self.t)
        scaled = np.linspace(min(-2, worst - 1), max(_PLOTTED_REACH, worst + 1), 400)
        with page.style():
            figure, (axes,) = page.panels()
            for t, colour in zip(times, palette([f"{t}" for t in times]), strict=True):
                shares = _shares(self._f, np.array(t), scaled * np.sqrt(t), self._continuous)
                axes.plot(scaled, shares, color=colour, label=f"t = {t:.4g}")
            axes.axhline(0, **BOUND)
            axes.axhspan(-1.05, 0, color=LIGHT_GREY, alpha=0.5, lw=0, label="fails")
            if not self.holds:
                axes.plot(worst, self.share, "kx", label="worst")
            axes.set(xlabel=r"$x\,/\,\sqrt{t}$", ylabel="drift / size of its terms")
            axes.set(ylim=(-1.05, 1.05), title=plain(self.name))
            legend_beside(axes)
        return figure


def _shares(f: Concave, t: Array, x: Array, continuous: bool) -> Array:
    value, size = drift(f, t, x, continuous)
    with np.errstate(all="ignore"):
        return np.where(np.isneginf(value), -1.0, np.clip(value / size, -1, 1))


def examine(name: str, f: Concave, continuous: bool) -> Inequality:
    times = (_TIMES if continuous else _ROUNDS)[:, None]
    x = regrets_to_try(f, times, continuous)
    t = np.broadcast_to(times, x.shape)
    shares = np.nan_to_num(_shares(f, t, x, continuous), nan=1.0).ravel()
    t, x = t.ravel(), x.ravel()

    least = shares.min()
    is_tied = shares <= least + abs(least) * 10.0**-_DIGITS
    distance = np.abs(np.log(t)) + np.abs(x) / np.sqrt(t)  # from t = 1 and x = 0
    k = np.where(is_tied, distance, np.inf).argmin()
    value = drift(f, t[[k]], x[[k]], continuous).value.item()
    found = float(t[k]), float(x[k]), value, float(shares[k])
    return Inequality(name, bool(least >= 0), *found, f, continuous)
