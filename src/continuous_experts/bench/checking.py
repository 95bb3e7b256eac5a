"""`check`: a rule's contract, and an attack on its bound."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain

import numpy as np
import pandas as pd

from .._checks import KindOfTime, count, is_continuous, positive
from .._jit import mode
from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..engine.bounds import declares_bound
from ..engine.progress import progress_bar
from ..engine.weights import WeightsVanished
from ..state import ask
from .adapting import Adapted
from .games.checker import Checker, Finding
from .games.errors import problem_of
from .games.layouts import Layout
from .games.users_bound import Formula, UsersBound
from .report import slips
from .report.datasets import played_alone, reported_game, reported_path
from .report.summary import Report
from .search import contract
from .search.attack import LONG_GAMES, SEARCH, SKEWED, Attack, effort_for, layouts_for, longest_game
from .search.shrinking import shrink
from .search.steering import Refined

_SIZES = (2, 3, 4, 5, 8, 16, 256)  # of which a rule must play at least one
_SKEWED_SAMPLE = Layout.with_prior([1, 3_000, 6_999], sizes=[1, 1, 1])
_GROWTH_SIZES = (2, 16)
_MOST_EFFORT = 100
_LEAST_CONTINUOUS_EFFORT = 0.15  # shorter games are too coarse to stand for paths
_TRIAL_EFFORT = 0.05  # for a bound that a hint would suggest
_NEARLY_ALL = 0.99  # of the rounds; if fewer had a bound to check, the report says so
_AT_THE_EDGE = 1.001  # so near the bound, a game may break it in a batch and not alone, by rounding


def check(
    rule: str | Algorithm,
    *,
    bound: Formula | None = None,
    regret: Formula | None = None,
    uniform_only: bool = False,
    effort: float = 1.0,
    seed: int = 0,
    time: KindOfTime = "discrete",
) -> Report:
    """Test that a rule keeps the contract, and search for a game that breaks its bound.

    Parameters
    ----------
    rule : str or Algorithm
        A built-in name, an instance, or what `adapt` returns.
    bound : callable, optional
        The claim, in place of the rule's own. It is given a game's history ``h``, with ``t`` as a
        column, ``n``, ``prior``, ``horizon``, and ``losses``, ``gains`` and ``weights`` with a row
        for each round. It returns what broadcasts to (rounds, experts), in the units that the rule
        takes. NaN claims nothing.
    regret : callable, optional
        In the same form, in place of the regret to each expert so far.
    uniform_only : bool, default False
        The claim is for the uniform prior only. A rule can say so too, by this attribute.
    effort : float, default 1
        Scales the length and the number of the games, up to 100. At 1, a NumPy rule takes under a
        minute, and an adapted class under two.
    seed : int, default 0
        Of the search.
    time : {"discrete", "continuous"}, default "discrete"
        In continuous time the games are steered paths, and only an excess that stays as their
        steps shrink refutes the bound.

    Returns
    -------
    Report
        ``holds`` is False if the bound or the contract is broken, True if a bound was attacked and
        stood, and None if there is none, or if the search was not ``finished``. True is evidence,
        and not proof. ``counterexample`` has the ``gains``, ``prior`` and ``horizon`` to `replay`.
        ``ratio`` is the largest ratio of regret to bound, and ``plot()`` draws the games. With no
        bound, ``growth`` and ``exponent`` say how the worst regret grows.

    Examples
    --------
    >>> import continuous_experts as ce
    >>> report = ce.check("follow-the-leader", bound=lambda h: 2 * np.sqrt(h.t), effort=0.01)
    >>> report.holds, bool(report.counterexample.regret > report.counterexample.bound)
    (False, True)
    """
    rule = ALGORITHMS.resolve(rule)
    seed = count("seed", seed, least=0)
    effort = positive("effort", effort)
    if effort > _MOST_EFFORT:
        raise ValueError(f"effort must be at most {_MOST_EFFORT}; got {effort:g}")
    checker = Checker(rule, _claim(rule, bound, regret), is_continuous(time))
    if checker.continuous:
        effort = max(effort, _LEAST_CONTINUOUS_EFFORT)
    inquiry = _Inquiry(checker, uniform_only, effort, seed)

    with mode.job(small=False), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", WeightsVanished)
        if inquiry.keeps_the_contract():
            inquiry.attack()
    return inquiry.report


def _claim(rule: Algorithm, bound: Formula | None, regret: Formula | None) -> UsersBound | None:
    """None where the rule's own bound and the usual regret, in gains, are all that is needed."""
    in_losses = isinstance(rule, Adapted) and rule.takes != "gains"
    claim = UsersBound(bound, regret, in_losses)
    for name, formula in claim.formulas.items():
        if not callable(formula):
            raise ValueError(
                f"{name} must be a function of the history, such as "
                f"lambda h: np.sqrt(h.t * np.log(h.n)); got {formula!r}"
            )
    return claim if claim.formulas or in_losses else None


class _Inquiry:
    """Fills in a report."""

    def __init__(self, checker: Checker, uniform_only: bool, effort: float, seed: int) -> None:
        self._effort = effort
        self._seed = seed
        self._checker = checker
        self._rule = rule = checker.rule
        self._uniform_only = uniform_only
        self.report = Report(rule.label)
        self._headings: set[str] = set()  # of the problems so far

        playable = self._allowed([Layout.separate(n) for n in _SIZES])
        if not playable:
            why = ask(rule.objection, checker.run(Layout.separate(2), contract.ROUNDS).game)
            raise ValueError(f"{rule.label} {why}")
        self._sample = playable[:4][-1]  # not so few experts that a slip in an index would pass
        self._samples = list(dict.fromkeys([playable[0], self._sample]))

    def _allowed(self, layouts: list[Layout]) -> list[Layout]:
        wanted = [one for one in layouts if not (one.skewed and self._uniform_only)]
        return [one for one in wanted if self._checker.can_play(one, contract.ROUNDS)]

    @contextmanager
    def _attempt(self, test: str) -> Iterator[None]:
        """An error of the rule's is a finding. Each heading is reported once."""
        try:
            with warnings.catch_warnings():
                if test != SEARCH:  # which has gains so tiny that weights may rightly vanish
                    warnings.simplefilter("error", WeightsVanished)
                yield
        except MemoryError:
            self.report.finished = False
            self._note("It ran out of memory in some games, which were left out. Lower `effort`.")
        except Exception as error:
            self._add_problem(*problem_of(error, test))

    def _add_problem(self, heading: str, account: str) -> None:
        if heading not in self._headings:
            self._headings.add(heading)
            self.report.problems.append(f"{heading}: {account}")
        self.report.holds = False

    def _note(self, note: str) -> None:
        if note not in self.report.notes:
            self.report.notes.append(note)

    def _test(self, test: Callable[[Checker, Layout], None], layouts: list[Layout]) -> bool:
        title = test.__name__.replace("_", " ")
        with self._attempt(title):
            for layout in layouts:
                test(self._checker, layout)
            self.report.passed.append(title)
        return title in self.report.passed

    def keeps_the_contract(self) -> bool:
        """Whether the rule can be attacked: an attack plays games in batches, and replays them."""
        with_a_prior = self._samples + self._allowed([_SKEWED_SAMPLE])
        can_be_attacked = (
            self._test(contract.valid_weights, with_a_prior)
            and self._test(contract.same_result_twice, with_a_prior)
            and self._test(contract.valid_bound, with_a_prior)
            and self._test(contract.games_in_a_batch_are_apart, self._samples)
        )
        if not self._checker.has_bound and "valid bound" in self.report.passed:
            self.report.passed.remove("valid bound")
        if not can_be_attacked:
            self._note("Its bound was not attacked.")
            return False

        if self._rule.has_plain_memory and not self._checker.continuous:
            self._test(contract.saving_and_resuming, self._samples)
        with self._attempt("valid weights"):
            self.report.slips += slips.in_the_rule(self._checker, self._sample)
            if not contract.ignores_order(self._checker, self._sample):
                self._note("It treats the experts differently when their order changes.")
        return True

    def attack(self) -> None:
        checker, effort, seed = self._checker, self._effort, self._seed
        if checker.continuous and not checker.has_bound:
            return
        most_rounds = longest_game(effort)
        if checker.claim and not checker.continuous:
            most_rounds = self._most_rounds(checker.claim, most_rounds)
        attack = Attack(checker, self._layouts(), effort, seed, self._attempt, most_rounds)
        with progress_bar(f"Checking {self._rule.label}", 100) as bar:
            for share in attack.run():
                bar.update(round(100 * share))

        if LONG_GAMES in checker.tallies and self.report.finished and not self.report.problems:
            self.report.passed.append(LONG_GAMES)
        steps = "steps" if checker.continuous else "rounds"
        for by, tally in checker.tallies.items():
            least, most = min(tally.sizes), max(tally.sizes)
            sizes = f"n = {most:,}" if least == most else f"n from {least:,} to {most:,}"
            self.report.tried.append(
                f"{by}: {tally.games:,} games, {sizes}, up to {tally.most_rounds:,} {steps}"
            )

        if not checker.has_bound:
            self._report_growth(attack.most_regret)
            return
        if checker.continuous:
            self._report_paths(attack.refined)
            return
        if checker.verdict.shortest:
            with self._attempt(SEARCH):
                shrink(checker, attack.budget, seed)
        with self._attempt(SEARCH):
            self._report_games()

    def _most_rounds(self, claim: UsersBound, wanted: int) -> int:
        most = wanted
        with self._attempt(LONG_GAMES):
            most = claim.most_rounds(wanted)
        if most < wanted:
            self.report.finished = False
            self._note(
                f"The {' and '.join(claim.formulas)} that were given are slow on long games, "
                f"so none had more than {most:,} rounds. With effort={effort_for(most):g}, "
                "a shorter search is finished."
            )
        return most

    def _layouts(self) -> list[Layout]:
        checker = self._checker
        if self._rule.formula == "derived numerically" and not checker.claim:
            self._note("Its bound is derived numerically, and is not proved.")
        if not checker.has_bound:
            wanted = [Layout.with_leaders(1, n) for n in _GROWTH_SIZES]
            return self._allowed(wanted) or self._samples

        if checker.claim:  # it is shown a column for each expert
            return self._allowed(layouts_for(by_prior=False))
        may_have_a_prior = bool(self._allowed(SKEWED))
        by_prior = may_have_a_prior and contract.prior_stands_for_copies(checker)
        if may_have_a_prior and not by_prior:
            self._note(
                "It treats a group under a prior differently from that many copies, as a rule that "
                "ignores the prior does. So each expert had a column, and wide games were short."
            )
        game = checker.run(self._sample, contract.ROUNDS).game
        if declares_bound(self._rule) and not ask(self._rule.guarantees, game):
            self._note("It does not call its bound a theorem in these games.")
        return self._allowed(layouts_for(by_prior))

    def _report_growth(self, most_regret: dict[tuple[int, int], float]) -> None:
        found = pd.Series(most_regret).replace(-np.inf, np.nan).dropna()
        if len(found):
            self.report.growth = found.unstack(0).rename_axis(index="rounds", columns="n")
        elif not self.report.problems:
            self._add_problem("regret", "it gave no number in any game, but only NaN.")

    def _has_numbers(self) -> bool:
        checker, report = self._checker, self.report
        if checker.verdict.largest is None:
            if report.finished and not report.problems:
                self._add_problem(
                    "bound",
                    "no round of any game had a number to check, but only None, NaN or infinity. "
                    "Is a `return` missing? For a potential, this means that no bound follows.",
                )
            return False

        report.checked = checker.rounds_with_a_bound / checker.rounds
        if report.checked < _NEARLY_ALL:
            self._note(
                f"Only {report.checked:.2%} of the rounds were checked. In the others the bound or "
                "the regret was NaN or infinite, which claims nothing. Is that meant?"
            )
        return True

    def _report_games(self) -> None:
        checker, report = self._checker, self.report
        if not self._has_numbers():
            return
        records = checker.verdict
        assert records.largest
        report.largest = reported_game(checker, records.largest)
        if records.shortest and self._report_refutation(records.shortest):
            return
        if records.largest.ratio > _AT_THE_EDGE:
            self._add_problem("same result twice", "a game broke the bound once, and not again.")
        else:
            self._report_that_it_stood()

    def _report_that_it_stood(self) -> None:
        self.report.nearest = self.report.largest
        if self.report.finished and not self.report.problems:
            self.report.holds = True

    def _report_paths(self, paths: list[Refined]) -> None:
        """In continuous time. One that refutes the bound comes before any other."""
        checker, report = self._checker, self.report
        paths = [path for path in paths if path.game.ratio > -np.inf]
        paths.reverse()  # so that the first of equals ends up last
        paths.sort(key=lambda path: (path.refutes, round(path.game.ratio - path.step_error, 3)))
        for path in paths:
            checker.records_of(path.game.setup.layout).largest = path.game
        if not self._has_numbers():
            return
        refuting = [path for path in paths if path.refutes]
        uniform = [path for path in refuting if not path.game.setup.layout.skewed]
        best = (uniform or paths)[-1]
        report.largest = reported_path(checker, best)
        report.tried.append(f"in smaller steps: {len(paths)} of those games")
        if refuting:
            report.counterexample = report.largest
            report.holds = False
            if not uniform:
                self._report_need_of_a_prior()
            return
        self._report_that_it_stood()
        if any(path.game.ratio > 1 for path in paths):
            self._note("A game passed the bound, but by less than its step error.")
        elif any(max(path.ratios.values()) > 1 for path in paths):
            self._note("Some games passed the bound in large steps, but not in small ones.")

    def _report_refutation(self, game: Finding) -> bool:
        """Returns whether the game breaks the bound again, when it is played alone."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            played = played_alone(self._checker, game.setup, game.gains)
        game = game._replace(standings=played.standings[0])
        if not game.ratio > 1:
            return False
        all_vanished = any(warning.category is WeightsVanished for warning in caught)
        self.report.counterexample = reported_game(self._checker, game)
        self.report.holds = False
        if self._checker.verdict is self._checker.skewed:
            self._report_need_of_a_prior()
        else:
            self.report.slips += slips.in_a_refuted_bound(self._checker, self._stands)
            if played.weights.size:
                self.report.slips += slips.in_the_weights(played.weights[0], all_vanished)
        return True

    def _stands(self, changed: Checker) -> bool:
        """Whether a changed bound survives the games that broke this one, and a short search."""
        records, effort = self._checker.verdict, min(self._effort, _TRIAL_EFFORT)
        layouts = [layout for layout in self._layouts() if not layout.skewed]
        try:
            for game in filter(None, (records.shortest, records.largest)):
                changed.play_tables(game.setup, game.gains[None])
            trial = Attack(changed, layouts, effort, self._seed, nullcontext, longest_game(effort))
            return not any(changed.uniform.shortest for _ in chain([0.0], trial.run()))
        except Exception:  # the change does not suit this bound
            return False

    def _report_need_of_a_prior(self) -> None:
        self.report.needs_prior = True
        nearest = self._checker.uniform.largest
        stood = f"With uniform priors it stood, at {nearest.ratio:.1%}. " if nearest else ""
        self.report.slips += [
            f"{stood}If the claim is for those only, pass uniform_only=True to check, or set "
            "uniform_only = True in the class. Otherwise the weights should start from the prior, "
            "and the bound needs ln(1/prior) where it has ln n."
        ]
