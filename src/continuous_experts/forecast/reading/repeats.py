"""Rows that share a date. They may be several series, levels or models that were not told apart."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .keys import Codes, agree, as_numbers, codes, column_codes, count, follows, join, value_codes
from .layouts import likely_value
from .options import Name
from .periods import WORKED_OUT_DATE, WORKED_OUT_ISSUE
from .roles import Guess, Role
from .sources import source_of_models
from .table import Table

_SAMPLE = 100  # repeated dates


def levels_as_groups(table: Table) -> Iterator[Guess]:
    """Groups such as 0.1, 0.5 and 0.9 that share their outcomes are likely to be quantiles."""
    reading, when = table.reading, table.times
    if when is None or reading.level is not None or reading.has_timing:
        return
    for name in [name for name in reading.by if are_levels(table.keys[name])]:
        others = [other for other in reading.by if other != name]
        thing = join(codes(table.keys[others]), value_codes(when.due))
        if not follows(column_codes(table.keys[name]), thing) and agree(table.outcomes, thing):
            advice = reading.options.advice
            message = (
                f"The groups of {name!r} share their outcomes. If they are quantile levels, use "
                f"{advice(level=name)}. If not, and each outcome is known before the next date's "
                f"forecasts, confirm with {advice(delay=0)}."
            )
            yield Guess(message, {"delay": 0})


def pooling_guesses(table: Table) -> Iterator[Guess]:
    """Rows of one group that share a date and a time of issue are pooled."""
    reading, when = table.reading, table.times
    if when is None or reading.options.label:
        return
    told = codes(table.keys[[*reading.having(Role.LEVEL), *reading.having(Role.ISSUED)]])
    occasion = join(table.group, told, value_codes(when.due))
    repeats = len(table) - count(occasion)
    if not repeats:
        return
    apart = _telling_apart(table, occasion)
    labels = as_labels(table, [*(reading.row_keys or reading.dates), *apart])
    confirm = reading.options.advice(label=labels)
    message = (
        f"The dates in {reading.date!r} repeat in {repeats:,} rows. Rows that share a date were "
        f"pooled, and did not learn from each other. {_advice(table, occasion, apart)}"
        f"To pool them, confirm with {confirm}."
    )
    yield Guess(message, {"label": labels})


def as_labels(table: Table, names: list[Name]) -> list[Name]:
    """Those of these that can be given as `label`, with no change to the reading."""
    decisions = table.reading.columns
    guessed = [name for name, decision in decisions.items() if decision.guessed]  # to be ignored
    unusable = (WORKED_OUT_DATE, WORKED_OUT_ISSUE, *guessed)
    usable = [name for name in dict.fromkeys(names) if name in table.keys and name not in unusable]
    return usable or table.reading.having(Role.ISSUED)


def _telling_apart(table: Table, occasion: Codes) -> list[Name]:
    """The columns that differ between the rows of one occasion: one if that is enough."""
    reading = table.reading
    repeated = np.flatnonzero(np.bincount(occasion) > 1)[:_SAMPLE]
    rows = np.flatnonzero(np.isin(occasion, repeated))
    occasion = value_codes(occasion[rows])
    free = [name for name in table.keys if reading.role_of(name) != Role.ROW_NUMBERS]
    columns = {n: value_codes(table.keys[n].iloc[rows]) for n in free if n not in reading.dates}
    for name, values in zip(table.experts, table.forecasts[rows].T, strict=True):
        if not reading.is_long and (values % 1 == 0).all():
            columns[name] = value_codes(values)

    detail = {name: count(join(occasion, own)) for name, own in columns.items()}
    if reading.is_long:
        return [name for name in reading.row_keys if detail.get(name, 0) > count(occasion)]
    enough = [name for name in columns if detail[name] == len(rows)]
    enough = [name for name in enough if 2 * count(columns[name]) <= len(rows) or len(rows) < 4]
    return sorted(enough, key=lambda name: count(columns[name]))[:1]


def _advice(table: Table, occasion: Codes, apart: list[Name]) -> str:
    reading, advice = table.reading, table.reading.options.advice
    levels = [name for name in apart if name in table.keys and are_levels(table.keys[name])]
    if levels and reading.level is None:
        groups = [name for name in apart if name != levels[0]]
        flags = advice(level=levels[0], by=groups) if groups else advice(level=levels[0])
        return f"If {levels[0]!r} holds quantile levels, use {flags}. "

    same_outcomes = agree(table.outcomes, occasion)
    value = likely_value([name for name in table.experts if name not in apart])
    source = source_of_models(table.keys)
    said = f"If they are different series, use {advice(by=apart)}. " if apart else ""
    model = apart[0] if apart else source
    if same_outcomes and not reading.is_long and model is not None and value is not None:
        said += f"If they are different models, use {advice(model=model, value=value)}. "
    return said


def are_levels(column: pd.Series) -> bool:
    values = as_numbers(column)[0]
    given = values[~np.isnan(values)]
    return bool(given.size and ((given > 0) & (given < 1)).all())
