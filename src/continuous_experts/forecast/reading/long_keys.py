"""In a long table, which columns say what is being forecast.

A column is a key if it is needed to tell one model's forecasts apart, or to find the outcome. Of
the rest, one that follows from the keys is a label, and any other differs between models.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._checks import Array
from .dates import instants
from .keys import Codes, as_numbers, count, firsts, follows, join, one_each, value_codes
from .kinds import holds_dates, is_horizon, is_time_of_day, quantities
from .layouts import HUBVERSE, SCORINGUTILS, TASKS
from .names import name_codes
from .options import Name
from .periods import WORKED_OUT_ISSUE
from .roles import Guess, Reading, Role
from .timing import choose_date, whole_dates

_ROUND_DATES = ("reference_date", "origin_date", WORKED_OUT_ISSUE)  # the same for all hub models
_GAPS_TRIED = 20


@dataclass
class LongRows:
    """The rows of a long table, each of which is one model's forecast of one thing."""

    keys: pd.DataFrame
    """Every column that could describe the thing."""
    model: Codes
    outcomes: Array
    codes: dict[Name, Codes]
    """Those of each column of `keys`."""

    @classmethod
    def of(cls, keys: pd.DataFrame, model: Codes, outcomes: Array, reading: Reading) -> "LongRows":
        numeric, dates = quantities(reading, list(keys.columns)), keys[reading.dates]
        codes = {
            name: name_codes(column, model, numeric=name in numeric, dates=dates)
            for name, column in keys.items()
        }
        return cls(keys, model, outcomes, codes)

    def by(self, names: list[Name]) -> Codes:
        """Equal for the rows that agree in these columns."""
        return join(np.zeros_like(self.model), *(self.codes[name] for name in names))

    def detail(self, thing: Codes) -> tuple[int, int]:
        """How many forecasts these codes tell apart, and how many outcomes they confuse."""
        clashes = one_each(thing, count(thing), self.outcomes)[1]
        return count(join(thing, self.model)), clashes.size

    def issued(self, reading: Reading) -> Array:
        """Each row's time of issue, as a number. It is 0 if it is unknown."""
        if reading.issued is None:
            return np.zeros(len(self.keys))
        column = self.keys[reading.issued]
        seconds = instants(column)
        return np.nan_to_num(as_numbers(column)[0] if seconds is None else seconds)


def decide_dates(rows: LongRows, reading: Reading, earlier: Name) -> Reading:
    """Finds the date, the time of day and, in a known layout, the time of issue."""
    free = [name for name in rows.codes if name not in reading.columns]  # a label may be the date
    dated = [name for name in free if holds_dates(rows.keys[name].iloc[firsts(rows.codes[name])])]
    if count(rows.model) > 1:  # not, say, the second at which each model was sent
        dated = [name for name in dated if not follows(rows.model, rows.codes[name])] or dated
    whole = whole_dates(rows.keys[dated])

    stated = reading.date
    if stated is None:
        dated = [name for name in dated if name in whole or not is_horizon(name)]
        if not dated and earlier in free:  # one day's rows cannot show that it counts time
            dated = [earlier]
        reading = choose_date(rows.keys, reading, dated, rows.outcomes, earlier)
        reading = reading.assign([reading.date] if whole else dated, Role.DATE, "it holds dates")
    due = None if reading.date is None else instants(rows.keys[reading.date])
    if due is None:
        return reading

    others = [name for name in dated if name not in reading.columns]
    varying = [name for name in others if not follows(rows.codes[name], rows.by([reading.date]))]
    clocks = [name for name in varying if is_time_of_day(name) and name not in whole]
    reading = reading.assign(clocks, Role.DATE, "it holds the time of day")
    if reading.layout is None or reading.issued is not None:
        return reading
    possible = others if reading.layout == HUBVERSE else varying
    before = [name for name in possible if name in whole and np.mean(whole[name] <= due) > 0.5]
    if not before:
        return reading
    issued = max(before, key=lambda name: np.nanmean(whole[name]))
    message = (
        f"{issued!r} was taken for the time of issue, as it comes before {reading.date!r}. "
        f"Confirm with {reading.options.advice(issued=issued)}."
    )
    reading = reading.assign([issued], Role.ISSUED, f"it comes before {reading.date!r}")
    return reading.with_guesses(Guess(message, {"issued": issued}))


def decide_keys(
    rows: LongRows, reading: Reading, shared: list[Name], saved: tuple[Name, ...]
) -> tuple[Reading, Codes]:
    """Gives every column a role. Also gives codes that are equal for the forecasts of one thing.

    The table of outcomes has the columns `shared`. A state has the keys `saved`.
    """
    certain = _certain_keys(rows, reading, shared, saved)
    optional = [name for name in rows.codes if name not in certain]
    full_detail = rows.detail(rows.by([*certain, *optional]))
    needed = _needed_keys(rows, certain, optional, full_detail)
    if not reading.dates:
        reading = _with_counted_time(rows, reading, needed)

    keys = [name for name in (*certain, *needed) if name != reading.issued]
    if reading.issued is not None and not _has_hub_rounds(reading):
        task = join(rows.by(keys), rows.model)
        rounds = _rounds(rows.issued(reading), rows.model, task)
        rows = replace(rows, codes={**rows.codes, reading.issued: rounds})
    issue = reading.having(Role.ISSUED)
    in_one_round = rows.by([*keys, *issue])
    unused = [name for name in rows.codes if name not in (*keys, *issue)]
    keys += [
        name
        for name in unused
        if follows(rows.codes[name], in_one_round) and _is_lead(name, rows, reading)
    ]

    # With the horizon among the keys, it no longer matters on which day each model was sent.
    without_issue = rows.by(keys)
    needs_issue = _has_hub_rounds(reading) or rows.detail(without_issue) != full_detail
    thing = in_one_round if needs_issue else without_issue
    row_keys = tuple(name for name in rows.codes if name in (*keys, *issue))
    return _with_roles(rows, replace(reading, row_keys=row_keys), thing), thing


def _has_hub_rounds(reading: Reading) -> bool:
    return reading.layout == HUBVERSE and reading.issued in _ROUND_DATES


def _certain_keys(
    rows: LongRows, reading: Reading, shared: list[Name], saved: tuple[Name, ...]
) -> list[Name]:
    stated = list(dict.fromkeys([*reading.identity, *reading.dates]))

    def is_certain(name: Name) -> bool:
        if name in stated or is_horizon(name):
            return False
        if name in saved or (reading.layout is not None and name in TASKS):
            return True
        dates = (rows.codes[date] for date in reading.dates)
        return name in shared and not any(follows(rows.codes[name], date) for date in dates)

    return stated + [name for name in rows.codes if is_certain(name)]


def _needed_keys(
    rows: LongRows, certain: list[Name], optional: list[Name], full_detail: tuple[int, int]
) -> list[Name]:
    """Drops one optional column after another, while the rest tell as much apart."""
    base, needed = rows.by(certain), list(optional)
    while True:
        spare = {}
        for name in needed:
            thing = join(base, *(rows.codes[other] for other in needed if other != name))
            if rows.detail(thing) == full_detail:
                spare[name] = (count(thing), -count(rows.codes[name]))
        if not spare:
            return needed
        # Drop the one without which there are fewest things, so that most models meet. In a tie,
        # drop the one with the most values.
        needed.remove(min(spare, key=spare.__getitem__))


def _with_counted_time(rows: LongRows, reading: Reading, needed: list[Name]) -> Reading:
    """With no dates, the time may be the only key that holds numbers."""
    numeric = [name for name in needed if as_numbers(rows.keys[name])[1] is None]
    numeric = [name for name in numeric if not is_horizon(name)]
    if len(numeric) != 1:
        return reading
    name, reason = numeric[0], "it is the only key that holds numbers"
    message = (
        f"{name!r} was taken for the time, as {reason}. "
        f"Confirm with {reading.options.advice(date=name)}."
    )
    reading = replace(reading.assign([name], Role.DATE, reason), date=name)
    return reading.with_guesses(Guess(message, {"date": name}))


def _rounds(issued: Array, model: Codes, task: Codes) -> Codes:
    """Models submit on different days. Nearby times are one round, if no task is in it twice."""
    times, place = np.unique(issued, return_inverse=True)
    submissions = pd.DataFrame({"model": model, "time": issued}).drop_duplicates()
    period = submissions.sort_values("time").groupby("model")["time"].diff().median()
    gaps = np.diff(times)
    widest_first = np.unique(gaps[gaps < period / 2])[::-1]
    for gap in widest_first[:_GAPS_TRIED]:
        rounds = np.append(0, np.cumsum(gaps > gap))[place]
        if follows(place, join(task, rounds)):
            return np.asarray(rounds)
    return np.asarray(place)


def _is_lead(name: Name, rows: LongRows, reading: Reading) -> bool:
    """By its name, or as it follows from the lag from issue to date, and from neither alone."""
    if is_horizon(name):
        return True
    if reading.issued is None or reading.date is None:
        return False
    own = rows.codes[name]
    if follows(own, rows.by(reading.dates)) or follows(own, rows.codes[reading.issued]):
        return False
    due = instants(rows.keys[reading.date])
    return due is not None and follows(own, value_codes(due - rows.issued(reading)))


def _with_roles(rows: LongRows, reading: Reading, thing: Codes) -> Reading:
    """Gives a role to each column that has none."""
    free = [name for name in rows.codes if name not in reading.columns]
    keys = [name for name in free if name in reading.row_keys]
    reading = reading.assign(keys, Role.LABEL, "it tells one model's forecasts apart")
    if reading.layout in (HUBVERSE, SCORINGUTILS) and not reading.by:
        tasks = [name for name in keys if name != "output_type"]
        reading = reading.assign(tasks, Role.GROUP, f"it is a task's key in {reading.layout}")
    for name in [name for name in free if name not in keys]:
        if follows(rows.codes[name], thing):
            reading = reading.assign([name], Role.LABEL, "it follows from the keys")
        elif not reading.has_timing and _may_give_timing(rows, name):
            reading = reading.assign([name], Role.LABEL, "it may say when forecasts were made")
        else:
            reading = reading.assign([name], Role.PER_MODEL, "it is no key, and follows from none")
    return reading


def _may_give_timing(rows: LongRows, name: Name) -> bool:
    return is_horizon(name) or instants(rows.keys[name]) is not None
