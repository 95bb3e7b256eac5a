"""A table with a row for each model's forecast: which columns say what is being forecast."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Array
from .dates import instants
from .keys import as_numbers, as_text, firsts, follows, is_blank, join, typed
from .roles import Roles, find
from .table import Table, one_each, one_outcome, require_numbers
from .timing import full_dates
from .wide import kind_of

HORIZON = re.compile(r".*(horizon|lead|step|ahead).*|h", re.IGNORECASE)
_TASKS = ("location", "target", "target_type", "target_variable", "age_group", "scenario_id")


def read_long(frame: pd.DataFrame, roles: Roles, outcomes: Array, shared: list[Any]) -> Table:
    """`frame` has no target. The table of outcomes tells its rows apart by the columns `shared`."""
    ignored = [found for name in roles.ignore if (found := find(name, list(frame), False))]
    keys = frame.drop(columns=[roles.value, *ignored])
    rows = Table(roles, keys, pd.Index([]), np.zeros((len(keys), 0)), outcomes)
    rows.left_out |= dict.fromkeys(ignored, "ignored")
    rows.forecasts = frame[[roles.value]].to_numpy()
    names = pd.Series(roles.value, keys.index) if roles.model is None else keys[roles.model]
    names = names if names.dtype.kind in "fiu" else as_text(names)
    everyone = pd.unique(names[~is_blank(names)]).tolist()
    kept = _usable(rows, names, everyone, [n for n in roles.ignore if not find(n, ignored, False)])
    values = require_numbers(frame[roles.value][kept])
    rows, (model, experts) = rows.take(kept), pd.factorize(names[kept])
    if absent := [n for n in everyone if n not in experts and n not in rows.left_out]:
        rows.left_out |= dict.fromkeys(absent, "a model with no usable forecast")
        rows.warnings.append(f"Left out, with no usable forecast: {', '.join(map(str, absent))}.")

    unit, issued = _units(rows, model, shared)
    forecasts, clash = one_each(
        unit * len(experts) + model, (unit.max() + 1) * len(experts), values
    )
    for row in clash[:1]:
        raise ValueError(
            f"{experts[model[row]]!r} has two forecasts for '{rows.labels([row])[0]}': "
            "a column that tells them apart is missing"
        )
    if twice := np.isfinite(values).sum() - np.isfinite(forecasts).sum():
        rows.notes.append(f"Left out: {twice:,} rows that repeat another.")
    last = np.argsort(-issued, kind="stable")  # a row is issued when its last forecast is
    return replace(
        rows,
        keys=rows.keys.iloc[last[firsts(unit[last])]].reset_index(drop=True),
        experts=pd.Index(experts.tolist(), dtype=object),
        forecasts=forecasts.reshape(-1, len(experts)),
        outcomes=one_outcome(unit, unit.max() + 1, rows, "the models' rows must agree"),
    )


def _usable(rows: Table, names: Any, everyone: list[Any], unwanted: list[Any]) -> Any:
    """The rows that can be combined. The others are reported."""
    roles, keys, kept = rows.roles, rows.keys, np.ones(len(names), dtype=bool)

    def leave_out(mask: Any, why: str) -> None:
        if count := (kept & mask).sum():
            rows.notes.append(f"Left out: {count:,} rows {why}.")
        kept[mask] = False

    if not is_blank(pd.Series(rows.forecasts[is_blank(names), 0])).all():
        raise ValueError(f"some forecasts in {roles.value!r} have no {roles.model!r}")
    leave_out(is_blank(names), "that hold no forecast")
    if unknown := [name for name in unwanted if name not in everyone]:
        raise ValueError(f"there is no column or model {unknown[0]!r}")
    if unknown := [name for name in roles.experts if name not in [*everyone, *roles.known]]:
        raise ValueError(
            f"there is no model {unknown[0]!r}; there are: {', '.join(map(str, everyone))}"
        )
    if roles.layout == "hubverse":  # its files mix kinds of forecast
        kinds = as_text(keys["output_type"]).str.lower()
        usable = [kind for kind in ("quantile", "mean", "median") if (kinds == kind).any()]
        if not usable:
            raise ValueError("there is no output_type quantile, mean or median to combine")
        others = ", ".join(sorted(set(kinds[kept].unique()) - {usable[0]}))
        leave_out((kinds != usable[0]).to_numpy(), f"of {others}, as only {usable[0]} is combined")
        if usable[0] != "quantile":
            roles.level, rows.keys = None, keys.drop(columns="output_type_id")
    for column in roles.dates[:1]:
        leave_out(is_blank(keys[column]), f"with no {column}")
    if not kept.any():
        raise ValueError(f"no row can be combined. {' '.join(rows.notes)}")
    return kept


def _find_times(rows: Table, own: dict[Any, Any], model: Any) -> None:
    roles = rows.roles
    free = [c for c in own if c not in roles.named]
    dated = [c for c in free if kind_of(rows.keys[c].iloc[firsts(own[c])]) == "dates"]
    shared = [c for c in dated if not (model.any() and follows(model, own[c]))]
    dated = shared or dated  # and not, say, the second at which each was sent
    asides = [c for c in dated if roles.dates and follows(own[c], own[roles.dates[0]])]
    asked = replace(roles, dates=dated, issued=None if roles.dates else roles.issued)
    found = list(full_dates(rows.keys, asked, rows.outcomes))
    roles.dates = roles.dates or found[:1] or [c for c in dated if not HORIZON.fullmatch(str(c))]
    if found and roles.dates and (due := instants(rows.keys[roles.dates[0]])) is not None:
        roles.dates += [
            c
            for c in dated
            if re.fullmatch("hour|minute|time", str(c).lower()) and c not in [*found, *asides]
        ]
        for column in found if roles.layout and roles.issued is None else ():
            before = column not in roles.dates and np.mean(instants(rows.keys[column]) <= due) > 0.5
            if before and (roles.layout == "hubverse" or column not in asides):
                roles.issued = roles.issued or column


def _rounds(issued: Array, model: Any, task: Any) -> Any:
    """Models submit on different days. Nearby times are one round, if no model is in it twice."""
    times, place = np.unique(issued, return_inverse=True)
    own = pd.DataFrame({"model": model, "t": issued}).drop_duplicates().sort_values("t")
    period, gaps = own.groupby("model")["t"].diff().median(), np.diff(times)
    for gap in np.unique(gaps[gaps < period / 2])[::-1][:20]:
        merged = np.append(0, np.cumsum(gaps > gap))[place]
        if follows(place, join(task, merged)):
            return merged
    return place


def _units(rows: Table, model: Any, shared: list[Any]) -> tuple[Any, Array]:
    """The same number for the forecasts of one thing, and when each was issued.

    A column is a key if it is needed to tell one model's forecasts apart, or to find the outcome.
    Of the rest, one that follows from the keys is a label, and any other is left out.
    """
    roles, keys = rows.roles, rows.keys
    own = {c: typed(keys[c], model) for c in keys if c != roles.model}
    _find_times(rows, own, model)
    issued = np.zeros(len(keys))
    if roles.issued is not None:
        seconds = instants(keys[roles.issued])
        issued = np.nan_to_num(as_numbers(keys[roles.issued])[0] if seconds is None else seconds)

    def unit(columns: list[Any]) -> Any:
        return join(0 * model, *(own[column] for column in columns))

    def enough(numbers: Any) -> bool:
        repeated = join(numbers, model).max() < distinct
        return not repeated and one_each(numbers, len(keys), rows.outcomes)[1].size <= clashes

    fixed = [c for c in roles.named if c != roles.model]
    fixed += [
        c for c in own
        if c not in fixed and not HORIZON.fullmatch(str(c)) and (
            roles.known.get(c) == "key" or (roles.layout and c in _TASKS)
            or (c in shared and not any(follows(own[c], own[d]) for d in roles.dates))
        )
    ]  # fmt: skip
    needed, base = [c for c in own if c not in fixed], unit(fixed)
    whole = join(base, *(own[c] for c in needed))
    distinct, clashes = join(whole, model).max(), one_each(whole, len(keys), rows.outcomes)[1].size
    while spare := {
        c: (numbers.max(), -own[c].max())
        for c in needed
        if enough(numbers := join(base, *(own[d] for d in needed if d != c)))
    }:  # the column that most keeps the models apart goes first
        needed.remove(min(spare, key=spare.__getitem__))
    if not roles.dates:
        counted = [
            c for c in needed if as_numbers(keys[c])[1] is None and not HORIZON.fullmatch(str(c))
        ]
        if len(counted) == 1:
            roles.clock, roles.dates = counted[0], counted

    told = [c for c in [*fixed, *needed] if c != roles.issued]
    numbers, when = unit(told), unit(roles.dates)
    numbered = roles.layout == "hubverse" and roles.issued in ("reference_date", "origin_date")
    if roles.issued is not None:
        if not numbered:  # a hub gives all its models one date for a round
            own[roles.issued] = _rounds(issued, model, join(numbers, model))
        numbers = join(numbers, own[roles.issued])
    told += [
        c
        for c in own
        if c not in told and _is_horizon(c, rows, own, issued, when) and follows(own[c], numbers)
    ]
    numbers = unit(told) if not numbered and enough(unit(told)) else numbers

    labels = [c for c in own if c in [*told, roles.issued] or follows(own[c], numbers)]
    rows.left_out |= {c: "label" if c in labels else "differs between models" for c in own}
    rows.keys, roles.label = keys[labels], [c for c in own if c in [*told, roles.issued]]
    if roles.layout in ("hubverse", "scoringutils") and not roles.by:
        others = [roles.issued, roles.level, "output_type", *roles.dates]
        roles.by = [c for c in roles.label if c not in others]
    rows.left_out |= dict.fromkeys(roles.by, "group") | dict.fromkeys(roles.dates, "dates")
    rows.left_out |= {
        c: role for role in ("issued", "level", "model") if (c := getattr(roles, role))
    }
    return numbers, issued


def _is_horizon(column: Any, rows: Table, own: dict[Any, Any], issued: Array, when: Any) -> bool:
    """By its name, or as it follows from the lag from issue to date, and from neither alone."""
    roles = rows.roles
    if HORIZON.fullmatch(str(column)) or roles.issued in (None, column) or not roles.dates:
        return column != roles.issued and bool(HORIZON.fullmatch(str(column)))
    if follows(own[column], when) or follows(own[column], own[roles.issued]):
        return False
    due = instants(rows.keys[roles.dates[0]])
    return due is not None and follows(own[column], pd.factorize(due - issued)[0])
