"""Judges the experts by their values, and keeps those that are wanted.

This comes after a state's rows are added, so that no role hangs on which rows arrived today.
"""

from collections.abc import Mapping
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from ..._checks import Array
from .covariates import judge_covariates
from .intervals import judge_brackets, judge_intervals
from .keys import sample
from .kinds import folded
from .options import Name, find
from .roles import GIVEN, Decision, Guess, Role
from .table import Table

_JUDGED = (Role.EXPERT, Role.INTERVAL, Role.COVARIATE, Role.CALENDAR)
_DESCRIPTIVE = (Role.COVARIATE, Role.CALENDAR, Role.ROW_NUMBERS)
_SAMPLE = 2000  # rows
_PLACEHOLDERS = [
    sign * nines
    for nines in (999_999.0, 99_999.0, 9999.0, 9999.9, 999.0, 999.9, 99.0, 99.9, 99.99)
    for sign in (-1, 1)
    if sign < 0 or nines > 100  # 99 is a likely percentage
]
_SIMILAR = 0.8  # the share of two names' letters that match
_RARE = 0.1  # of another model's forecasts


def screen(table: Table, settled: Mapping[Name, Decision]) -> Table:
    """The table with its experts alone. A state has fixed the roles that are `settled`."""
    table = without_placeholders(table)
    if table.reading.is_long:
        table = _join_respelt_models(table)
    table = _only_experts(_with_choices(table))
    if not table.reading.is_long:
        decided = _judge_columns(table, settled)
        table = replace(table, reading=table.reading.with_candidates(decided))
    return _only_experts(table)


def is_confirmed(name: Name, table: Table) -> bool:
    """Whether the user has said that this is an expert."""
    options = table.reading.options
    return find(name, dict.fromkeys([*options.experts, *options.keep])) is not None


def _only_experts(table: Table) -> Table:
    """Moves what describes a row to the keys, and drops what else is no expert."""
    decisions = table.reading.candidates
    roles = [decisions[name].role if name in decisions else Role.EXPERT for name in table.experts]
    described = [k for k, role in enumerate(roles) if role in _DESCRIPTIVE]
    if described:
        keys = table.keys.copy(deep=False)
        for k in described:
            keys[table.experts[k]] = table.forecasts[:, k].copy()
        table = replace(table, keys=keys)
    return table.only_experts(np.array([role == Role.EXPERT for role in roles], dtype=bool))


def _judge_columns(table: Table, settled: Mapping[Name, Decision]) -> dict[Name, Decision]:
    if table.reading.options.experts:
        return {}
    columns = dict(zip(table.experts, table.forecasts.T, strict=True))
    rows = sample(len(table), _SAMPLE)
    decided = judge_intervals({name: values[rows] for name, values in columns.items()})

    def still_experts() -> list[Name]:
        return [n for n in columns if n not in decided or decided[n].role == Role.EXPERT]

    rest = {name: columns[name] for name in still_experts()}
    decided |= judge_covariates(rest, table.times, table.group)
    decided = judge_brackets({name: columns[name][rows] for name in still_experts()}) | decided

    for name in columns:
        earlier, now = settled.get(name), decided.get(name)
        if is_confirmed(name, table):
            decided[name] = Decision(Role.EXPERT, GIVEN)
        elif earlier is not None and earlier.role in _JUDGED:
            if earlier.role != Role.EXPERT:
                decided[name] = earlier
            elif now is not None and now.role != Role.EXPERT:
                reason = f"{now.reason}; the state has it as one"
                decided[name] = Decision(Role.EXPERT, reason, guessed=True)
    return decided


def _with_choices(table: Table) -> Table:
    """Applies `ignore` and `experts` to a long table's models, and to a state's columns."""
    options = table.reading.options
    ignored = {find(name, table.experts) for name in options.ignore}
    decided = {name: Decision(Role.IGNORED, GIVEN) for name in table.experts if name in ignored}
    if options.experts:
        wanted = {find(name, table.experts) for name in (*options.experts, *options.keep)}
        others = [name for name in table.experts if name not in wanted and name not in decided]
        decided |= dict.fromkeys(others, Decision(Role.NOT_CHOSEN, "others were chosen"))
    return replace(table, reading=table.reading.with_candidates(decided))


def _join_respelt_models(table: Table) -> Table:
    """Two models that never forecast the same row may be one, misspelt.

    If their names differ only in case they are joined. If they are merely alike, it warns.
    """
    given = ~np.isnan(table.forecasts)
    rows = given.sum(axis=0)
    options, names = table.reading.options, table.experts.tolist()
    stated = [*options.experts, *options.keep, *options.ignore]
    commonest_first = np.argsort(-rows, kind="stable")
    rare = rows <= _RARE * rows.max(initial=0)
    spellings = pd.Index([folded(name) for name in names])
    suspects = (rare | spellings.duplicated(keep=False)) & (rows > 0)

    kept = np.ones(len(names), dtype=bool)
    for place, k in enumerate(commonest_first):
        if not suspects[k] or names[k] in stated:
            continue
        for other in commonest_first[:place]:
            same = spellings[k] == spellings[other]
            alike = rare[k] and _are_alike(spellings[k], spellings[other])
            if not (kept[other] and (same or alike)) or (given[:, k] & given[:, other]).any():
                continue
            if same:
                table, kept[k] = _joined(table, k, other), False
                given[:, other] |= given[:, k]
            else:
                reason = f"it has few rows, and may be {names[other]!r} misspelt"
                decided = {names[k]: Decision(Role.EXPERT, reason, guessed=True)}
                table = replace(table, reading=table.reading.with_candidates(decided))
            break
    return table.only_experts(kept)


def _are_alike(first: str, second: str) -> bool:
    return SequenceMatcher(None, first, second).ratio() >= _SIMILAR


def _joined(table: Table, rare: int, usual: int) -> Table:
    """With the forecasts of one expert copied to another."""
    forecasts = table.forecasts.copy()
    forecasts[:, usual] = np.fmax(forecasts[:, usual], forecasts[:, rare])
    reading, options = table.reading, table.reading.options
    respelling, name = table.experts[rare], table.experts[usual]
    said = f"The model {respelling!r} was taken to be {name!r}, as they share no row."
    if name in (*options.experts, *options.keep):
        table.notes.append(said)
    else:
        confirm, refuse = options.advice(keep=name), options.advice(keep=[name, respelling])
        message = f"{said} Confirm with {confirm}, or keep both with {refuse}."
        reading = reading.with_guesses(Guess(message, {"keep": [name]}))
    return replace(table, forecasts=forecasts, reading=reading)


def without_placeholders(table: Table) -> Table:
    """With NaN for a number that stands for a missing value, as -9999 often does."""
    options = table.reading.options
    for value in options.missing:
        table = _blanked(table, value)
    while not options.missing and (found := _placeholder(table)) is not None:
        cells = np.column_stack([table.forecasts == found, table.outcomes == found])
        row, k = np.argwhere(cells)[0]
        message = (
            f"{found:g} was taken for a missing value in {cells.sum():,} cells, such as "
            f"{[*table.experts, table.reading.target or 'the outcome'][k]!r} at "
            f"{table.label(row)}. Confirm with {options.advice(missing=found)}, or keep them "
            f"with {options.advice(missing='nan')}."
        )
        reading = table.reading.with_guesses(Guess(message, {"missing": [found]}))
        table = replace(_blanked(table, found), reading=reading)
    return table


def _blanked(table: Table, value: float) -> Table:
    forecasts, outcomes = (
        np.where(values == value, np.nan, values) if (values == value).any() else values
        for values in (table.forecasts, table.outcomes)
    )
    return replace(table, forecasts=forecasts, outcomes=outcomes)


def _extremes(*arrays: Array) -> tuple[float, float]:
    low = min(np.fmin.reduce(values, axis=None, initial=np.inf) for values in arrays)
    high = max(np.fmax.reduce(values, axis=None, initial=-np.inf) for values in arrays)
    return float(low), float(high)


def _placeholder(table: Table) -> float | None:
    """A number such as -9999 that is its column's least or greatest, and is far from the rest."""
    lows, highs = np.fmin.reduce(table.forecasts, axis=0), np.fmax.reduce(table.forecasts, axis=0)
    ends = np.concatenate([lows, highs, _extremes(table.outcomes)])
    for value in [value for value in _PLACEHOLDERS if value in ends]:
        columns = table.forecasts[:, (lows == value) | (highs == value)]
        others = [values[~np.isin(values, _PLACEHOLDERS)] for values in (columns, table.outcomes)]
        low, high = _extremes(*others)
        if not low < high:
            continue
        is_impossible = value < -100 and low >= 0
        # A true peak is likelier than a true trough, so a large value must be further out.
        is_far = is_impossible or low - value > high - low or value - high > 5 * (high - low)
        if is_far and not _is_borne_out(table, value):
            return value
    return None


def _is_borne_out(table: Table, value: float) -> bool:
    """Whether each row that has it has another cell which has left its usual level to come near."""
    rows = (table.forecasts == value).any(axis=1) | (table.outcomes == value)
    some = sample(len(table), _SAMPLE)
    usual = pd.DataFrame(np.column_stack([table.forecasts[some], table.outcomes[some]])).median()
    cells = np.column_stack([table.forecasts[rows], table.outcomes[rows]])
    has_come_near = np.abs(cells - value) < np.abs(cells - usual.to_numpy()) / 2
    has_come_near &= np.abs(usual.to_numpy() - value) > abs(value) / 2
    return bool((has_come_near & ~np.isin(cells, _PLACEHOLDERS)).any(axis=1).all())
