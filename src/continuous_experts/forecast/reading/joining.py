"""A wide table in several files. One row may be spread over them, or stand in each."""

from dataclasses import replace

import numpy as np

from . import RESHAPE
from .keys import Codes, agree, codes, count, firsts, join, one_each, value_codes
from .layouts import likely_value
from .options import Name
from .roles import Role
from .screening import screen
from .sources import file_codes, file_dates, source_of_models
from .table import Table, one_outcome


def join_files(table: Table, outcomes_elsewhere: bool) -> Table:
    """With one row for each thing. The outcomes may have a table of their own `elsewhere`."""
    reading = table.reading
    source = source_of_models(table.keys)
    if source is None or not (reading.dates or reading.row_keys):
        return table
    texts = [name for name in reading.having(Role.TEXT) if table.keys[name].notna().all()]
    row = codes(table.keys[list(dict.fromkeys([*reading.identity, *texts]))])
    repeats_in_a_file = count(join(file_codes(table.keys), row)) < len(table)
    if repeats_in_a_file or count(row) == len(table):
        return table

    if _clashes(table, row):  # it does not matter in a column that is no forecast
        table = screen(table, {})
    if clashes := _clashes(table, row):
        raise _files_differ(table, row, clashes)
    if outcomes_elsewhere and not agree(table.outcomes, row):
        raise target_holds_forecasts(table)
    joined = [one_each(row, count(row), values)[0] for values in table.forecasts.T]
    advice = f"if each {source} is a series, use {reading.options.advice(by=source)}"
    table.notes.append(
        f"{len(table) - count(row):,} rows were joined to their like in another file."
    )
    return replace(
        table.take(firsts(row)),
        forecasts=np.array(joined).reshape(-1, count(row)).T.copy(),
        outcomes=one_outcome(table, row, count(row), advice),
    )


def _clashes(table: Table, row: Codes) -> dict[Name, int]:
    """For each expert that has two forecasts for one row, a place where it has."""
    found = {}
    for name, values in zip(table.experts, table.forecasts.T, strict=True):
        disagreeing = one_each(row, count(row), values)[1]
        if disagreeing.size:
            found[name] = int(disagreeing[0])
    return found


def _files_differ(table: Table, row: Codes, clashes: dict[Name, int]) -> ValueError:
    value, advice = likely_value(list(clashes)), table.reading.options.advice
    source = source_of_models(table.keys)
    said = f"two files differ on {value!r} at '{table.label(clashes[value])}'"
    dates = file_dates(table.keys)
    are_runs = dates is not None and not _clashes(table, join(row, value_codes(dates)))
    if are_runs and table.reading.issued is None:
        fix = f"if the files are named by their dates of issue, use {advice(issued='file')}"
    elif agree(table.outcomes, row):
        fix = f"if each {source} is a model, use {advice(model=source, value=value)}"
    else:
        fix = f"if each {source} is a series, use {advice(by=source)}"
    return ValueError(f"{said}: {fix}")


def target_holds_forecasts(table: Table) -> ValueError:
    """The forecasts and the outcomes may both call their numbers "value"."""
    reading, source = table.reading, source_of_models(table.keys)
    advice = reading.options.advice(model=source, value=reading.target)
    return ValueError(
        f"the forecasts have their own {reading.target!r}, which differs between rows that have "
        f"one outcome. If it holds the forecasts, and each {source} is a model, use {advice}. If "
        f"its other columns are further steps or series, {RESHAPE}"
    )
