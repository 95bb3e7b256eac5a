"""Whether a reading makes sense as a whole. It warns, or stops where the answer would mislead."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._checks import Array
from .checks import check_result
from .keys import Mask, as_numbers, as_text, codes, column_codes, count, join, value_codes
from .kinds import FEW_ROWS, is_named_as_key
from .leads import read_leads
from .lookahead import require_times, timing_guesses
from .options import Name, find
from .periods import lead_warnings
from .repeats import as_labels, levels_as_groups, pooling_guesses
from .roles import Decision, Guess, Role
from .screening import is_confirmed
from .stand_ins import stand_ins
from .table import Table
from .unfinished import unfinished_periods

_SAMPLE = 2000  # rows


def audit(table: Table, *, strict: bool, growing: bool = False, lenient: bool = False) -> None:
    """Adds to the table's warnings, and to its reading's guesses.

    Parameters
    ----------
    strict
        Any guess is an error.
    growing
        The table is a state's, and may yet get the rows that it lacks.
    lenient
        The state was begun by a release that asked for no timing, so its lack only warns.
    """
    if table.experts.empty:
        raise ValueError(f"there is no column of forecasts beside {table.reading.target!r}")
    require_times(table)
    levels(table)
    _report_copies_of_the_outcome(table)
    doubted = _unlike_forecasts(table)
    check_result(table, growing, doubted)
    _require_a_second_round(table)
    _report_unnamed_groups(table)
    _report_odd_leads(table)

    guesses = [
        *timing_guesses(table, lenient),
        *unfinished_periods(table),
        *_unread_dates(table),
        *levels_as_groups(table),
        *pooling_guesses(table),
        *stand_ins(table),
    ]
    table.reading = table.reading.with_candidates(doubted).with_guesses(*guesses)
    if strict and (made := table.reading.guesses()):
        said = " ".join(guess.message for guess in made)
        raise ValueError(f"a strict reading allows no guess. {said}")


def levels(table: Table) -> Array | None:
    """Each row's quantile level, if there is a column of them."""
    reading = table.reading
    if reading.level is None:
        return None
    own, written = pd.factorize(as_text(table.keys[reading.level]))
    values = as_numbers(pd.Series(written).str.replace(",", "."))[0].round(7)  # without the noise
    usable = (values > 0) & (values < 1)
    if usable.all():
        return np.asarray(values[own])
    said = (
        f"the levels in {reading.level!r} must lie in (0, 1); got {written[int(usable.argmin())]!r}"
    )
    if ((values > 1) & (values < 100)).any():
        said += ". If they are percentages, divide that column by 100"
    elif usable.any():
        advice = reading.options.advice(where=_conditions_for(table, usable[own]))
        said += f". To keep only the rows that have such a level, use {advice}"
    raise ValueError(said)


def _conditions_for(table: Table, rows: Mask) -> list[tuple[Name, str]]:
    """The shortest list of one column's values that picks out these rows."""
    possible = []
    for name, column in table.keys.items():
        text = as_text(column)
        values = text[rows].unique()
        if not text[~rows].isin(values).any():
            possible.append([(name, value) for value in values])
    return min(possible, key=len)


def _require_a_second_round(table: Table) -> None:
    """Some group must have two times, or nothing is ever learnt."""
    reading, when = table.reading, table.times
    if not (reading.by or reading.dates) or len(table) < 3 or np.isnan(table.outcomes).all():
        return
    if when is not None:
        moment = value_codes(when.due)
    elif reading.level is not None:
        moment = codes(table.keys[[name for name in reading.identity if name != reading.level]])
    else:
        moment = np.arange(len(table))
    if count(join(table.group, moment)) > count(table.group):
        return
    if count(moment) == 1:
        table.warnings.append(
            "All rows have one date, so nothing is learnt: the weights stay equal."
        )
        return
    if when is not None and when.made.max() <= when.due.min():
        return  # one issue, with a row for each horizon

    def blame(name: Name) -> tuple[bool, int]:
        group = codes(table.keys[[other for other in reading.by if other != name]])
        learns_without_it = count(join(group, moment)) > count(group)
        return learns_without_it, count(column_codes(table.keys[name]))

    culprit = max(reading.by, key=blame)
    advice = reading.options.advice(**{"ignore" if when else "date": culprit})
    raise ValueError(
        f"no group has a second round to learn from, as {culprit!r} changes with the time: "
        f"use {advice}"
    )


def _report_copies_of_the_outcome(table: Table) -> None:
    forecasts, outcomes = table.scored_sample(_SAMPLE)
    if np.unique(outcomes).size < 3:
        return
    given = ~np.isnan(forecasts)
    equal = np.isclose(forecasts, outcomes[:, None], 1e-12, 0)
    is_copy = (equal == given).all(axis=0) & (given.sum(axis=0) >= 3)
    if is_copy.all() and len(is_copy) > 1:
        raise ValueError("every forecast equals its outcome, so these are no forecasts of it")
    reason = "the error of {!r} is exactly zero, as if it were a copy of the outcome"
    decided = {
        name: Decision(Role.EXPERT, reason.format(name), guessed=True)
        for name in table.experts[is_copy]
        if not is_confirmed(name, table)
    }
    table.reading = table.reading.with_candidates(decided)


def _report_unnamed_groups(table: Table) -> None:
    for name in table.reading.by:
        column = table.keys[name]
        unnamed = int((column.isna() | column.isin([""])).sum())
        if 0 < unnamed < len(table):
            table.warnings.append(f"{unnamed:,} rows have no {name!r}, and form one group.")


def _report_odd_leads(table: Table) -> None:
    options = table.reading.options
    lead = None if options.lead is None else find(options.lead, table.keys.columns)
    if lead is not None and read_leads(table.keys[lead]) is not None:
        table.warnings += lead_warnings(table.keys[lead], table.reading)


def _unread_dates(table: Table) -> Iterator[Guess]:
    """A column that labels the rows may be their time, in a form that cannot be read."""
    reading = table.reading
    if table.times is not None:
        return
    if reading.options.label:
        suspects = [name for name in reading.dates if find(name, reading.options.label) is None]
    else:
        others = [*reading.row_keys, *reading.having(Role.TEXT, Role.LABEL)]
        suspects = [*reading.dates, *(name for name in others if _labels_rows(table, name))]
    suspects = [name for name in suspects if not _rises(table, name)]
    if suspects:
        labels = as_labels(table, [*(reading.row_keys or reading.dates), suspects[0]])
        message = (
            f"The labels in {suspects[0]!r} could not all be read as times, so the rows were taken "
            "in the order given. Write times as YYYY-MM-DD, or as numbers. If the earliest row "
            f"does come first, confirm with {reading.options.advice(label=labels)}."
        )
        yield Guess(message, {"label": labels})


def _labels_rows(table: Table, name: Name) -> bool:
    """Whether it has many values within a group, as a time has and a category has not."""
    if name not in table.keys or name in table.reading.groups:
        return False
    groups = count(table.group)
    labels = count(join(table.group, value_codes(table.keys[name])))
    return labels > groups and (labels >= FEW_ROWS * groups or labels > len(table) / 2)


def _rises(table: Table, name: Name) -> bool:
    """Whether it holds numbers that agree with the order of each group's rows."""
    values = as_numbers(table.keys[name])[0]
    if np.isnan(values).any():
        return False
    group = codes(table.keys[table.reading.groups])
    return not (pd.Series(values).groupby(group).diff() < 0).any()


def _unlike_forecasts(table: Table) -> dict[Name, Decision]:
    """Experts with the name of a key, or with errors that no forecast would have.

    They are kept, since choosing the experts by how well they did would itself look ahead.
    """
    decided = {}
    for name, is_wild in zip(table.experts, _have_wild_errors(table), strict=True):
        earlier = table.reading.candidates.get(name)
        if is_confirmed(name, table) or (earlier is not None and earlier.guessed):
            continue
        if is_wild:
            reason = "the values look nothing like forecasts of the target"
            decided[name] = Decision(Role.EXPERT, reason, guessed=True)
        elif is_named_as_key(name):
            reason = "the name is that of a group, a level or a place"
            decided[name] = Decision(Role.EXPERT, reason, guessed=True)
    return decided


def _have_wild_errors(table: Table) -> Mask:
    forecasts, outcomes = table.scored_sample(_SAMPLE)
    spread = np.ptp(np.quantile(outcomes, [0.05, 0.95])) if len(outcomes) >= 5 else 0
    if not spread:
        return np.zeros(len(table.experts), dtype=bool)
    with warnings.catch_warnings(action="ignore"):  # on experts with no forecast in the sample
        error = np.nanmedian(np.abs(forecasts - outcomes[:, None]), axis=0)
        much_worse = error > 5 * np.nanmin(error)
        correlation = pd.DataFrame(forecasts).corrwith(pd.Series(outcomes)).fillna(0).to_numpy()
    whole = ((forecasts == np.rint(forecasts)) | np.isnan(forecasts)).all(axis=0)
    is_far = much_worse & (error > 2 * spread)
    is_a_code = much_worse & whole & ~whole.all() & (correlation < 0.5)  # or a rank
    in_other_units = error > max(10 * spread, np.abs(outcomes).mean() / 2)
    return np.asarray(is_far | is_a_code | in_other_units)
