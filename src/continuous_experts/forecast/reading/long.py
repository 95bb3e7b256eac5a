"""A table with a row for each model's forecast of each thing, turned into a wide one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._checks import Array
from . import RESHAPE
from .keys import Codes, Mask, agree, as_text, count, firsts, follows, is_blank, join, one_each
from .kinds import require_numbers
from .layouts import HUBVERSE
from .long_keys import LongRows, decide_dates, decide_keys
from .names import respelt
from .options import Name, find
from .roles import Decision, Reading, Role
from .sources import file_codes, file_dates
from .table import Table, one_outcome

_HUB_OUTPUTS = ("quantile", "mean", "median")  # those that can be combined, the best first
_NO_KEYS = (Role.TARGET, Role.MODEL, Role.VALUE, Role.IGNORED, Role.EMPTY)


def read_long(
    frame: pd.DataFrame,
    reading: Reading,
    outcomes: Array,
    shared: list[Name],
    earlier: Table | None,
) -> Table:
    """The table of outcomes has the columns `shared`. A state holds the `earlier` rows."""
    names, is_model = _model_names(frame, reading)
    everyone = names[is_model].unique().tolist()
    _require_models(frame, reading, everyone, earlier)
    reading, kept, notes = _usable_rows(frame, reading, is_model)
    values = require_numbers(frame[reading.value][kept])
    model, experts = pd.factorize(names[kept])

    warnings = []
    if absent := [name for name in everyone if name not in experts]:
        unusable = Decision(Role.UNUSABLE, "none of its rows can be combined")
        reading = reading.with_candidates(dict.fromkeys(absent, unusable))
        warnings.append(f"Left out, with no usable forecast: {', '.join(map(str, absent))}.")

    keys = frame.loc[kept, [name for name in frame if reading.role_of(name) not in _NO_KEYS]]
    rows = LongRows.of(keys, model, outcomes[kept], reading)
    spellings = dict(rows.codes)
    reading = decide_dates(rows, reading, earlier.reading.date if earlier else None)
    reading, thing = decide_keys(rows, reading, shared, earlier.reading.row_keys if earlier else ())

    keys = keys.drop(columns=reading.having(Role.PER_MODEL))
    for name in reading.row_keys:
        keys[name] = respelt(keys[name], spellings[name])
    experts = pd.Index(experts.tolist(), dtype=object)
    stacked = Table(reading, keys, experts, values[:, None], rows.outcomes, notes, warnings)
    return _pivot(stacked, thing, model, rows.issued(reading))


def _model_names(frame: pd.DataFrame, reading: Reading) -> tuple[pd.Series, Mask]:
    """Each row's model, and whether it has one. NA or None is a name if it has forecasts."""
    if reading.model is None:  # one file of a hub
        return pd.Series(reading.value, frame.index), np.ones(len(frame), dtype=bool)
    column = frame[reading.model]
    names = column if column.dtype.kind in "fiu" else as_text(column)
    blank = is_blank(names)
    speaking = as_text(names[blank][~is_blank(frame[reading.value][blank])]).unique()
    if "" in speaking:
        raise ValueError(f"some forecasts in {reading.value!r} have no {reading.model!r}")
    return names, ~blank | names.isin(speaking).to_numpy()


def _require_models(
    frame: pd.DataFrame, reading: Reading, everyone: list[Name], earlier: Table | None
) -> None:
    """Every name that the user gave must be there."""
    options, known = reading.options, list(everyone)
    if earlier is not None:
        known += [*earlier.experts, *earlier.reading.options.ignore]
    known = list(dict.fromkeys(known))
    for name in options.ignore:
        if find(name, frame.columns) is None and find(name, known) is None:
            raise ValueError(f"there is no column or model {name!r}")
    for name in (*options.experts, *options.keep):
        if find(name, known) is None:
            there_are = ", ".join(map(str, everyone))
            raise ValueError(f"there is no model {name!r}; there are: {there_are}")


def _usable_rows(
    frame: pd.DataFrame, reading: Reading, is_model: Mask
) -> tuple[Reading, Mask, list[str]]:
    """The rows that can be combined, and notes on the others. A hub may lose its levels."""
    unusable = {"that hold no forecast": ~is_model}
    if reading.layout == HUBVERSE:  # its files mix kinds of forecast
        kinds = as_text(frame["output_type"]).str.lower()
        present = set(kinds[is_model].unique())
        best = next((kind for kind in _HUB_OUTPUTS if kind in present), None)
        if best is None:
            raise ValueError("there is no output_type quantile, mean or median to combine")
        others = ", ".join(sorted(present - {best}))
        unusable[f"of {others}, as only {best} is combined"] = (kinds != best).to_numpy()
        if best != "quantile":
            reading = reading.assign(["output_type_id"], Role.EMPTY, f"a {best} has no level")
    if reading.date is not None:
        unusable[f"with no {reading.date}"] = is_blank(frame[reading.date])

    kept, notes = np.ones(len(frame), dtype=bool), []
    for why, rows in unusable.items():
        if lost := (kept & rows).sum():
            notes.append(f"Left out: {lost:,} rows {why}.")
        kept &= ~rows
    if not kept.any():
        raise ValueError(f"no row can be combined. {' '.join(notes)}")
    return reading, kept, notes


def _pivot(stacked: Table, thing: Codes, model: Codes, issued: Array) -> Table:
    """From a table whose one column holds every model's forecasts, to a row for each `thing`."""
    values, n = stacked.forecasts[:, 0], len(stacked.experts)
    cell = thing * n + model
    forecasts, clashes = one_each(cell, count(thing) * n, values)
    if clashes.size:
        row = clashes[0]
        what = f"'{stacked.label(row)}'" if stacked.reading.identity else "what seems one row"
        raise ValueError(
            f"{stacked.experts[model[row]]!r} has two forecasts for {what}: "
            + _why_twice(stacked, cell)
        )
    if repeats := np.isfinite(values).sum() - np.isfinite(forecasts).sum():
        stacked.notes.append(f"Left out: {repeats:,} rows that repeat another.")
    latest_first = np.argsort(-issued, kind="stable")  # a row is issued when its last forecast is
    representative = latest_first[firsts(thing[latest_first])]
    return replace(
        stacked,
        keys=stacked.keys.iloc[representative].reset_index(drop=True),
        forecasts=forecasts.reshape(-1, n),
        outcomes=one_outcome(stacked, thing, count(thing), "the models' rows must agree"),
    )


def _why_twice(stacked: Table, cell: Codes) -> str:
    options = stacked.reading.options
    file = file_codes(stacked.keys)
    if not follows(file, cell) and agree(stacked.forecasts[:, 0], join(cell, file)):
        if stacked.reading.issued is None and file_dates(stacked.keys) is not None:
            advice = options.advice(issued="file")
            return f"if the files are named by their dates of issue, use {advice}"
        if options.model == "file":
            return f"two files have one name. Try {options.advice(model='folder')}"
        return f"if each file is a series, use {options.advice(by='file')}"
    return f"a column that tells them apart is missing, so {RESHAPE}"
