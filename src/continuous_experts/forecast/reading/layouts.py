"""The roles that need no guess: those the user gives, and then those of a known layout."""

from dataclasses import replace

import pandas as pd

from .intervals import is_named_as_interval
from .kinds import folded, kind_of
from .options import Name, Options, find, require
from .roles import GIVEN, Reading, Role
from .sources import DATE_IN_NAME, FILE_DATE, HUBS_UNIT, SOURCES, source_of_models

HUBVERSE, SCORINGUTILS, NIXTLA = "hubverse", "scoringutils", "Nixtla"
USUAL_DATES = ("ds", "target_end_date", "target_date", "date")
_USUAL_ISSUES = ("cutoff", "reference_date", "origin_date", "forecast_date")
_USUAL_VALUES = ("value", "yhat", "forecast", "prediction", "predicted", "fcst", "mean")
# What a hub forecasts is told by these, even if one table has a single value of them.
TASKS = ("location", "target", "target_type", "target_variable", "age_group", "scenario_id")
NAME_COLUMNS = ("unique_id", "model", "model_id", "location", "age_group", "scenario_id")


def stated_roles(frame: pd.DataFrame, options: Options) -> Reading:
    columns: list[Name] = list(frame.columns)
    ignored = [find(name, columns) for name in options.ignore]
    ignored = [name for name in ignored if name is not None]  # the rest may be models
    _require_the_model(frame, options)
    reading = _by_options(columns, ignored, options)
    reading = _by_layout([name for name in columns if name not in ignored], reading)
    if reading.layout != HUBVERSE and (reading.model is None) != (reading.value is None):
        raise _half_long(frame, reading)
    return replace(
        reading, date=next(iter(reading.dates), None), hubs_unit=frame.attrs.get(HUBS_UNIT)
    )


def _require_the_model(frame: pd.DataFrame, options: Options) -> None:
    """If no column names the models, their files or folders may."""
    source = source_of_models(frame)
    if options.model is None or source is None:
        return
    try:
        require(options.model, frame.columns)
    except ValueError as error:
        advice = options.advice(model=source)
        raise ValueError(f"{error}. If each {source} is a model, use {advice}") from None


def _by_options(columns: list[Name], ignored: list[Name], options: Options) -> Reading:
    groups = [name for name in options.by if find(name, ignored) is None]
    groups = [name for name in groups if name != options.level]  # each level is a group anyway
    is_dated_by_name = options.date in SOURCES and DATE_IN_NAME in columns
    is_issued_by_name = options.issued in SOURCES and FILE_DATE in columns
    stated = [
        (DATE_IN_NAME if is_dated_by_name else options.date, Role.DATE),
        (FILE_DATE if is_issued_by_name else options.issued, Role.ISSUED),
        (options.model, Role.MODEL),
        (options.value, Role.VALUE),
        *((name, Role.GROUP) for name in groups),
        (options.level, Role.LEVEL),
    ]
    row_keys = tuple(dict.fromkeys(require(name, columns) for name in options.label))
    reading = Reading(options, row_keys=row_keys)
    for name, role in stated:
        if name is None:
            continue
        column = require(name, columns)
        if reading.role_of(column) not in (None, role):
            raise ValueError(f"the column {column!r} is given two roles")
        reading = reading.assign([column], role, GIVEN)
    unused = [name for name in ignored if name not in reading.columns]
    return reading.assign(unused, Role.IGNORED, GIVEN)


def _by_layout(columns: list[Name], reading: Reading) -> Reading:
    """Fills in what the user left unsaid, if the columns are those of a known layout."""

    def first(*names: str) -> str | None:
        return next((name for name in names if name in columns), None)

    usual = {Role.ISSUED: first(*_USUAL_ISSUES), Role.DATE: first(*USUAL_DATES)}
    if first("output_type") and first("output_type_id") and first("value"):
        layout = HUBVERSE
        usual[Role.MODEL] = first("model_id", "model")
        usual[Role.VALUE] = "value"
        usual[Role.LEVEL] = "output_type_id"
    elif first("predicted") and first("model") and reading.value in (None, "predicted"):
        if first("sample_id"):
            raise ValueError("these forecasts are samples: turn them into quantiles or means first")
        layout = SCORINGUTILS
        usual[Role.MODEL] = "model"
        usual[Role.VALUE] = "predicted"
        usual[Role.LEVEL] = first("quantile_level", "quantile")
    elif first("ds") and first("unique_id", "cutoff"):
        layout = NIXTLA
        usual[Role.ISSUED] = first("cutoff")
        usual[Role.GROUP] = first("unique_id")
    else:
        return reading
    for role, name in usual.items():
        if name is not None and name not in reading.columns and not reading.having(role):
            reading = reading.assign([name], role, f"it is so in the layout of {layout}")
    return replace(reading, layout=layout)


def likely_value(numbers: list[Name]) -> Name:
    """The one of these columns of numbers to suggest as a long table's forecasts."""

    def unlikelihood(name: Name) -> tuple[bool, bool]:
        return folded(name).lstrip(".") not in _USUAL_VALUES, is_named_as_interval(name)

    return min(reversed(numbers), key=unlikelihood, default=None)


def _half_long(frame: pd.DataFrame, reading: Reading) -> ValueError:
    """For a model with no value, or a value with no model."""
    options = reading.options
    target = find(options.target, frame.columns)
    free = [name for name in frame.columns if name not in reading.columns and name != target]
    kinds = {name: kind_of(frame[name]) for name in free}
    if reading.value is None:
        wanted = "value"
        suggestion = likely_value([name for name, kind in kinds.items() if kind is None])
        if folded(target) in _USUAL_VALUES:  # the outcomes' own table may use the same name
            suggestion = target
    else:
        wanted = "model"
        texts = [name for name, kind in kinds.items() if kind and kind.role == Role.TEXT]
        suggestion = source_of_models(frame) or next(iter(texts), None)
    said = "a long table needs both a column of models and a column of values"
    if suggestion is None:
        return ValueError(said)
    return ValueError(f"{said}: add, for instance, {options.advice(**{wanted: suggestion})}")
