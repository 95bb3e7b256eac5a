"""`check`: a rule's contract, and an attack on its bound."""

import html
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from .._checks import count, positive
from .._jit import mode
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..engine.bounds import declares_bound
from ..engine.progress import progress_bar
from ..state import Game, ask
from ..storage import Variables
from . import contract
from .arena import Finding, best_of
from .attacks import Attack, plan, shorten
from .fields import Field, honours_prior
from .worst import as_dataset

_SIZES = (2, 3, 4, 5, 8, 16, 256)


@dataclass(repr=False)
class Report:
    """What `check` found. Print it for the whole account."""

    rule: str
    holds: bool | None = None
    """False if the bound or the contract is broken, True if a bound stood, and else None."""
    counterexample: xr.Dataset | None = None
    nearest: xr.Dataset | None = None
    """The game that came nearest a bound that stood."""
    passed: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tried: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        """So that `assert check(rule)` fails for a broken rule."""
        return self.holds is not False

    def __repr__(self) -> str:
        if self.counterexample is not None:
            lines = [f"{self.rule}: the bound is refuted.", _moment(self.counterexample)]
            lines += ["The game is `counterexample`: replay its gains, prior and horizon."]
        elif self.problems:
            lines = [f"{self.rule}: the contract is broken."]
        elif self.holds:
            lines = [f"{self.rule}: the bound stood. That is evidence, and not proof."]
        else:
            lines = [f"{self.rule}: it keeps the contract, and declares no bound."]
        if self.nearest is not None:
            ratio = float(self.nearest["ratio"])
            lines += [f"The nearest approach is {ratio:.1%} of the bound.", _moment(self.nearest)]
        listed = {"Broken": self.problems, "Tried": self.tried, "Notes": self.notes}
        for title, items in listed.items():
            lines += [f"{title}:", *(f"  - {item}" for item in items)] * bool(items)
        return "\n".join(lines + [f"Contract kept: {', '.join(self.passed)}."] * bool(self.passed))

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'


def _moment(game: xr.Dataset) -> str:
    n, t, eps, regret, bound, by = (
        game[name].item() for name in ("n", "round", "eps", "regret", "bound", "found_by")
    )
    return (
        f"With n = {n:,}, in round {t:,}, at ε = {eps:.4g}: regret {regret:.6g}, bound {bound:.6g} "
        f"(found by {by})."
    )


def check(rule: str | Algorithm, *, effort: float = 1.0, seed: int = 0) -> Report:
    """Test that a rule keeps the contract, and try to break its declared bound.

    Parameters
    ----------
    rule : str or Algorithm
    effort : float, default 1
        Scales the length and the number of the games. At 1, a NumPy rule takes under a minute.
    seed : int, default 0
        Of the random games.

    Returns
    -------
    Report
        ``holds`` is False if the bound or the contract is broken, True if a bound was attacked and
        stood, and None if there is none. True is evidence, and not proof. ``counterexample`` has
        the ``gains``, ``prior`` and ``horizon`` to `replay`, and the ``round``, ``eps``, ``regret``
        and ``bound`` of the violation.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> class Greedy(ce.Algorithm):
    ...     def weights(self, state):
    ...         return state.regret == state.regret.max(axis=1, keepdims=True)
    ...     def bound(self, state, eps):
    ...         return 2 * np.sqrt(state.t)
    >>> report = ce.check(Greedy(), effort=0.1)
    >>> report.holds, bool(report.counterexample.regret > report.counterexample.bound)
    (False, True)
    """
    rule, effort = ALGORITHMS.resolve(rule), positive("effort", effort)
    seed, report = count("seed", seed, least=0), Report(rule.label)
    sizes = [n for n in _SIZES if Field.apart(n).plays(rule, 40)]
    if not sizes:
        raise ValueError(f"{rule.label} {ask(rule.objection, Game(np.full(2, 0.5), 40))}")
    with (
        mode.job(small=False),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        warnings.filterwarnings("error", "all the weights of")
        if _basics(rule, sizes, report):
            grouped = honours_prior(rule)
            _note(rule, sizes, grouped, report)
            stages = plan(rule, grouped, effort, seed) if declares_bound(rule) else []
            with progress_bar(f"Checking {rule.label}", 1 + sum(map(len, stages))) as bar:
                _attack(rule, stages, effort, report, bar.update)
                long = partial(contract.long_one_sided_games, rounds=int(100_000 * effort) + 2)
                _attempt(report, "long one-sided games", lambda: long(rule, sizes[-1]))
    if report.problems or report.counterexample is not None:
        report.holds = False
    elif report.nearest is not None:
        report.holds = True
    return report


def _attempt(report: Report, title: str, test: Callable[[], Any], counts: bool = True) -> Any:
    """An error of the rule's is a finding."""
    try:
        result = test()
    except Exception as error:
        cause = f"{type(error).__name__}: " * (not isinstance(error, contract.Broken)) + str(error)
        if not any(problem.startswith(title) for problem in report.problems):
            report.problems.append(f"{title}: {cause}")
        return None
    report.passed += [title] * counts
    return result


def _basics(rule: Algorithm, sizes: list[int], report: Report) -> bool:
    """Whether the rule can be attacked: an attack plays games in batches, and replays them."""

    def run(test: Callable[[Algorithm, int], Any]) -> None:
        _attempt(
            report, test.__name__.replace("_", " "), lambda: [test(rule, n) for n in sizes[:4:3]]
        )

    for test in contract.valid_weights, contract.same_result_twice:
        if not report.problems:
            run(test)
    if not report.problems:
        run(contract.games_in_a_batch_are_apart)
    if report.problems:
        report.notes.append("Its bound was not attacked.")
        return False
    run(contract.saving_and_resuming)
    return True


def _note(rule: Algorithm, sizes: list[int], grouped: bool, report: Report) -> None:
    n = sizes[:4][-1]
    if not contract.ignores_order(rule, n):
        report.notes.append("It treats the experts differently when their order changes.")
    if not grouped and len(sizes) > 1:
        report.notes.append(
            "It treats a group under a prior differently from that many copies, as a rule that "
            "ignores the prior does. So each expert had a column, and wide games were short."
        )
    if declares_bound(rule) and not ask(rule.guarantees, Game(np.full(n, 1 / n), 40)):
        report.notes.append("It does not call its bound a theorem in these games.")


def _attack(
    rule: Algorithm, stages: list[list[Attack]], effort: float, report: Report, tick: Any
) -> None:
    best, done = None, list[Attack]()
    for stage in stages:
        for attack in stage:
            if best and best.refutes and attack.field.prior.size > 4096:
                continue  # it would take long, and give a wider game
            found = _attempt(
                report, f"against {attack.by}", partial(attack.play, rule), counts=False
            )
            if found and (not best or found.merit > best.merit):
                best = found
            done += [attack] * bool(found)
            tick()
        if best and best.refutes:
            break
    for by in dict.fromkeys(attack.by for attack in done):
        sizes, lengths = zip(*((a.field.n, a.rounds) for a in done if a.by == by), strict=True)
        span = f"n from {min(sizes):,} to {max(sizes):,}, up to {max(lengths):,} rounds"
        report.tried.append(f"{by}: {span}")
    if best and best.refutes:
        best = _attempt(report, "shortening", partial(shorten, rule, best, effort), False) or best
        best = best_of(rule, best, best.gains[None])  # alone, as it will be replayed
    if best and best.ratio > -np.inf:
        setattr(report, "counterexample" if best.refutes else "nearest", _exhibit(rule, best))


def _exhibit(rule: Algorithm, found: Finding) -> xr.Dataset:
    numbers: Variables = {
        "round": ((), found.t, "the last round"),
        "eps": ((), found.eps, "fraction of the experts"),
        "regret": ((), found.regret, "eps-quantile regret in that round"),
        "bound": ((), found.bound, "its declared bound"),
        "ratio": ((), found.ratio, "regret / bound, with room for rounding"),
    }
    return as_dataset(rule, replace(found, gains=found.gains[: found.t]), numbers)
