"""Something is combined: there are several experts, and they do meet in the rows."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import RESHAPE
from ..keys import Codes, Mask, agree, codes, column_codes, count, follows, join
from ..options import Name
from ..periods import common_period
from ..repeats import as_labels
from ..roles import Guess, Role
from ..sources import SOURCES
from ..table import Table

_FEW = 0.25  # of the rows
_MANY_MORE = 1.25  # times as many rows


def _rows_linked_to_the_first(given: Mask) -> Mask:
    """The rows of the first expert that spoke, of those it meets, of those they meet, and so on."""
    experts = given[given.any(axis=1).argmax()]
    while True:
        rows = given[:, experts].any(axis=1)
        met = given[rows].any(axis=0)
        if np.array_equal(met, experts):
            return np.asarray(rows)
        experts = met


def require_dates_to_meet(table: Table) -> None:
    """Some experts may date a month by its first day, and others by its last."""
    options, when = table.reading.options, table.times
    if when is None or not when.calendar or options.period is not None:
        return
    if not np.isnan(table.forecasts).any():
        return
    given = ~np.isnan(table.forecasts)
    linked = _rows_linked_to_the_first(given)
    others = ~linked & given.any(axis=1)
    if not others.any() or np.isin(when.due[others], when.due[linked]).any():
        return
    period = common_period(when.due[linked], when.due[others])
    if period is not None:
        first, second = int(linked.argmax()), int(others.argmax())
        dates = table.keys[table.reading.date]
        examples = [
            f"{table.experts[given[row].argmax()]!r} has '{dates.iloc[row]}'"
            for row in (first, second)
        ]
        raise ValueError(
            f"some experts never share a date with the others: {' where '.join(examples)}. "
            f"If a row is about a whole {period}, use {options.advice(period=period)}"
        )


def refuse_models_in_one_column(table: Table, doubted: Collection[Name]) -> None:
    """One column of forecasts, in parts that have the same outcomes: the parts are the models."""
    reading = table.reading
    forecasts = [name for name in table.experts if name not in doubted] or list(table.experts)
    if reading.is_long or len(forecasts) > 1 or _has_few_values(table):
        return
    if table.times is not None and reading.options.experts and reading.options.label:
        return  # one expert was asked for, and its dated rows are to be pooled
    (value,) = forecasts
    said = f"{value!r} is the only expert, so nothing is combined"
    columns = table.columns_besides_forecasts(set(table.experts) - {value})
    own = {name: column_codes(column) for name, column in columns.items()}
    for name in [name for name in own if name in SOURCES or reading.role_of(name) == Role.TEXT]:
        keys = [other for other in reading.identity if other != name]
        if table.times is None:
            keys = [other for other in own if not follows(own[other], own[name])]
        thing = join(np.zeros(len(table), np.intp), *(own[key] for key in keys))
        tells_apart = count(join(thing, own[name])) == len(table)
        if count(thing) < len(table) and tells_apart and agree(table.outcomes, thing):
            advice = reading.options.advice(model=name, value=value)
            raise ValueError(f"{said}. If {name!r} names the models, use {advice}")
        if table.times is None and table.is_forecast_again(_places(own[name]), own[name]):
            raise ValueError(
                f"{said}, and each {name} has the same outcomes. For --model to pair their rows, "
                f"a column must number them: {RESHAPE}"
            )


def _places(part: Codes) -> Codes:
    """Each row's place within its part, from 0."""
    return np.asarray(pd.Series(part).groupby(part).cumcount(), np.intp)


def _has_few_values(table: Table) -> bool:
    """Such outcomes may agree by chance."""
    return len(np.unique(table.outcomes[~np.isnan(table.outcomes)])) < 3


def require_experts_to_meet(table: Table, growing: bool) -> None:
    """Stops if they never do. If they seldom do, the table may still be right, so it warns."""
    if len(table.experts) < 2 or not np.isnan(table.forecasts).any():
        return
    given = ~np.isnan(table.forecasts)
    spoken = given.any(axis=1)
    shared = given.sum(axis=1) > 1
    if not table.reading.is_long:
        fault = _stacked_frames(table, given)
    else:
        fault = None if shared.any() else _why_models_miss(table)
    if fault and not growing:
        raise ValueError(fault)

    alone = table.experts[~given[shared].any(axis=0)]
    few = f"Only {shared.sum():,} of {spoken.sum():,} rows have two forecasts to combine"
    if fault:
        table.warnings.insert(0, f"So far, {fault}.")
    elif _are_issued_apart(table):
        labels = as_labels(table, list(table.reading.row_keys))
        confirm = table.reading.options.advice(label=labels)
        message = (
            f"{few}, as the models have times of their own in {table.reading.issued!r}. To give "
            f"them common ones, {RESHAPE}. Or confirm with {confirm}."
        )
        table.reading = table.reading.with_guesses(Guess(message, {"label": labels}))
    elif shared.sum() < _FEW * spoken.sum() and given.any(axis=0).sum() > 1:
        table.warnings.insert(0, f"{few}. If rows should be joined, {RESHAPE}.")
    elif table.reading.is_long and len(alone):
        names = ", ".join(map(str, alone))
        table.warnings.append(f"These never forecast the same row as another model: {names}.")


def _stacked_frames(table: Table, given: Mask) -> str | None:
    """In a wide table, the forecasts of one thing may be spread over several rows."""
    linked = _rows_linked_to_the_first(given)
    others = ~linked & given.any(axis=1)
    if not others.any() or _has_few_values(table):
        return None
    side = others.astype(np.intp)
    thing = codes(table.keys[table.reading.identity])
    if table.times is None and not table.reading.row_keys:
        place = _places(join(thing, side))  # with no key, pair the two sides' k-th rows
        thing = join(thing, place)
    if not table.is_forecast_again(thing, side):
        return None
    first = table.experts[int(given[linked].any(axis=0).argmax())]
    last = table.experts[int(np.flatnonzero(given[others].any(axis=0))[-1])]
    return (
        f"{first!r} and {last!r} forecast the same outcomes, but never in one row, so they "
        f"cannot be combined: {RESHAPE}"
    )


def _forecasts_without(table: Table, key: Name) -> NDArray[np.intp]:
    """How many forecasts each model would have in each row, if this key were dropped."""
    row = codes(table.keys[[other for other in table.reading.identity if other != key]])
    return pd.DataFrame(table.forecasts).groupby(row).count().to_numpy(np.intp)


def _why_models_miss(table: Table) -> str:
    """In a long table, one key may keep the models apart."""
    reading = table.reading
    said = "no two models forecast the same row, so nothing can be combined"
    suspects = [name for name in reading.identity if name not in (*reading.dates, reading.level)]
    without = {name: _forecasts_without(table, name) for name in suspects}
    culprit = min(suspects, key=lambda name: len(without[name]), default=None)
    if culprit is None or len(without[culprit]) == len(table):
        return said
    if without[culprit].max() > 1:
        return f"{said}. They differ in {culprit!r}, which also tells forecasts apart: {RESHAPE}"
    advice = reading.options.advice(ignore=culprit)
    return f"{said}. They differ in {culprit!r}: if that does not matter, use {advice}"


def _are_issued_apart(table: Table) -> bool:
    """Whether the times of issue split the rows into many more than any one model fills."""
    reading = table.reading
    if not reading.is_long or reading.issued is None or reading.options.label:
        return False
    needed = _forecasts_without(table, reading.issued).max(axis=1).sum()
    return bool(len(table) >= _MANY_MORE * needed)
