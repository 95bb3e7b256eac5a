"""Signs that a table means something other than what it was taken for.

They only warn. Choosing the experts by how well they did would itself look ahead.
"""

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from ..reading.dates import is_date
from ..reading.keys import codes, join
from ..reading.table import Table
from ..reading.timing import full_dates
from .groups import Combination

_SAMPLE, _RECENT, _SHOWN = 2000, 200, 8  # rows; rows; warnings of one kind
_GROUPING = re.compile(r"(.*[ _.])?id|horizon|lead([ _]?time)?|series|station|store|location|site")
_LEVEL = re.compile(r"quantile([ _]?level)?|tau")
_OTHER = re.compile(r"lat(itude)?|lon|longitude|elevation|altitude|.*-(lo|hi)-[\d.]+")


def doubts(done: Combination) -> list[str]:
    with warnings.catch_warnings(action="ignore"):  # on medians of nothing
        wild = list(_wild_values(done))
        more = [f"{len(wild) - _SHOWN:,} more live forecasts lean on wild values."]
        return [
            *done.table.warnings,
            *_timing(done),
            *_strangers(done.table),
            *wild[:_SHOWN],
            *more[: len(wild) > _SHOWN],
        ]


def _timing(done: Combination) -> Iterator[str]:
    table, roles, keys = done.table, done.table.roles, done.table.keys
    if done.when is None:
        for column in [c for c in roles.dates if is_date(keys[c].iloc[0])][:1]:
            yield (
                f"The dates in {column!r} could not all be read, so the rows were taken in the "
                "order given. Write them as YYYY-MM-DD."
            )
        return
    if (
        roles.issued is None
        and roles.dates[1:]
        and len(found := full_dates(keys, roles, table.outcomes)) > 1
    ):
        for column, seconds in list(found.items())[1:]:
            if not (seconds > done.when.due).any() and (seconds < done.when.due).any():
                yield (
                    f"{column!r} comes before {done.when.column!r}. If it is when the forecasts "
                    f"were made, they learnt from later outcomes: "
                    f"use {roles.option('issued', column)}."
                )
    told = keys[[*roles.groups, *([] if roles.issued is None else [roles.issued])]]
    stamp = join(codes(told), pd.factorize(done.when.due)[0])
    if repeats := len(stamp) - 1 - int(stamp.max()):
        sample = np.flatnonzero(np.isin(stamp, np.flatnonzero(np.bincount(stamp) > 1)[:100]))
        columns = {c: keys[c].iloc[sample].to_numpy() for c in keys if c not in roles.dates}
        columns |= dict(zip(table.experts, table.forecasts[sample].T, strict=True))
        apart = {
            name: len(pd.unique(values))
            for name, values in columns.items()
            if not pd.MultiIndex.from_arrays([stamp[sample], values]).has_duplicates
            and (name in keys or (values == np.rint(values)).all())
        }
        column = min(apart, key=apart.__getitem__, default="COLUMN")
        yield (
            f"The dates in {done.when.column!r} repeat in {repeats:,} rows. Rows that share a date "
            "were pooled, and did not learn from each other. If they are different series or "
            f"horizons, use {roles.option('by', column)}; if different models, "
            f"{roles.option('model', column)} with {roles.option('value')}."
        )


def _strangers(table: Table) -> Iterator[str]:
    scored = np.flatnonzero(~np.isnan(table.outcomes))
    rows = scored[:: scored.size // _SAMPLE + 1]
    values, outcomes = table.forecasts[rows], table.outcomes[rows]
    odd = np.zeros(len(table.experts), dtype=bool)
    if rows.size >= 5:
        error = np.nanmedian(np.abs(values - outcomes[:, None]), axis=0)
        best, spread = np.nanmin(error), np.ptp(np.quantile(outcomes, [0.05, 0.95]))
        whole = ((values == np.rint(values)) | np.isnan(values)).all(axis=0)
        unrelated = np.abs(pd.DataFrame(values).corrwith(pd.Series(outcomes)).fillna(0)) < 0.5
        far = (error > 2 * spread) & (error > 5 * best)
        counts = whole & ~whole.all() & (error > 5 * best) & np.asarray(unrelated)
        odd = (spread > 0) & (
            far | counts | (error > max(10 * spread, np.abs(outcomes).mean() / 2))
        )
    for k, name in enumerate(table.experts):
        folded, option = str(name).casefold(), table.roles.option
        if _LEVEL.fullmatch(folded):
            advice = f"use {option('level', name)}"
        elif _GROUPING.fullmatch(folded):
            advice = f"use {option('by', name)}, or {option('ignore', name)}"
        elif odd[k] or _OTHER.fullmatch(folded):
            advice = f"use {option('ignore', name)}, or {option('by', name)} if it names a group"
        else:
            continue
        if table.roles.value is not None:  # a model is no column
            advice = f"check its units, or use {option('ignore', name)}"
        yield (
            f"{name!r} was taken for an expert, but looks nothing like a forecast of the target: "
            f"{advice}."
        )


def _wild_values(done: Combination) -> Iterator[str]:
    table, sheet = done.table, done.sheet
    for _, rows in done.groups:
        unknown = np.isnan(sheet.outcomes[rows])
        live, recent = rows[unknown & (sheet.given[rows] > 1)], rows[~unknown][-_RECENT:]
        if not live.size:
            continue
        offered = table.forecasts[live]
        # The latest outcome has a vote, so that of two experts the wild one is known.
        votes: Array = np.column_stack(
            [offered, np.tile(sheet.outcomes[recent[-1:]], (live.size, 1))]
        )
        centre = np.nanmedian(votes, axis=1, keepdims=True)
        away = np.abs(offered - centre)
        usual: Any = np.nanmedian(np.abs(votes - centre), axis=1, keepdims=True)
        if recent.size:
            errors = np.abs(table.forecasts[recent] - sheet.outcomes[recent, None])
            usual = np.fmax(usual, np.nanmedian(errors))
        weights = sheet.used[sheet.slots[live]]
        for row, k in np.argwhere((away > 15 * usual) & (weights * away > 3 * usual)):
            yield (
                f"The forecast for {table.labels([live[row]])[0]} leans on {table.experts[k]!r}, "
                f"whose {offered[row, k]:.6g} is far from the usual {centre[row, 0]:.6g}. "
                "Correct or empty that cell, or use "
                f"{table.roles.option('ignore', table.experts[k])}."
            )
