"""How the combination did, beside the alternatives. This is what `--json` prints."""

from collections.abc import Iterator
from typing import NotRequired, TypedDict

import numpy as np

from ..combination.groups import Combination
from ..combination.scores import Scores, scores
from ..combination.wild import wild_value_warnings
from ..reading.options import Name

_ROUNDING = 1e-9  # a rival that is ahead by a smaller fraction has only tied


class Understood(TypedDict):
    layout: str | None
    issued: Name
    by: list[Name]
    model: Name
    value: Name
    level: Name
    dates: Name
    delay: int
    block: int
    groups: int


class Forecast(TypedDict):
    row: str
    prediction: float
    keys: NotRequired[dict[Name, str]]


class Group(TypedDict):
    keys: dict[Name, str]
    next_weights: dict[str, float]


class Summary(TypedDict):
    algorithm: str
    target: Name
    understood: Understood
    columns: dict[str, dict[str, str | bool]]
    """Each column's role, and the reason."""
    rows: int
    rows_scored: int
    rows_without_forecasts: list[str]
    experts: list[str]
    not_named: list[str]
    """Those of "experts" and "date" that were found, and not given by their flags."""
    left_out: dict[Name, str]
    loss: str
    rmse: float | None
    mean_loss: dict[str, float] | None
    best_expert: str | None
    regret: float | None
    bound: float | None
    guaranteed_mean_loss: float | None
    worst_mean_loss: float | None
    """Of any mix of the forecasts. A guarantee that is no lower promises nothing."""
    next_weights: dict[str, float]
    groups: list[Group]
    forecasts: list[Forecast]
    """For the rows that have no outcome yet."""
    notes: list[str]
    warnings: list[str]
    guesses: int
    """How many of the warnings are guesses."""
    strict_flags: str
    """They repeat this reading with no guess."""
    from_state: str
    """The flags that the state supplied."""


def summarise(combination: Combination, with_median: bool, from_state: str = "") -> Summary:
    table, reading = combination.table, combination.table.reading
    names = table.experts.tolist()
    predictions = combination.arrays.predictions
    scored = scores(combination, with_median)
    weights = combination.next_weights()  # (groups, experts)
    group_keys = combination.group_keys().to_dict("records")  # none, if there is only one
    return {
        "algorithm": combination.algorithm,
        "target": reading.target,
        "understood": _understood(combination),
        "columns": reading.explained(),
        "rows": len(table),
        "rows_scored": scored.rows if scored else 0,
        "rows_without_forecasts": table.labels(np.flatnonzero(np.isnan(predictions))),
        "experts": names,
        "not_named": [flag for flag in ("experts", "date") if flag not in reading.options.given()],
        "left_out": reading.left_out(),
        "loss": combination.loss_name,
        "rmse": scored.rmse if scored else None,
        "mean_loss": scored.mean_loss if scored else None,
        "best_expert": names[scored.best_expert] if scored else None,
        "regret": scored.regret if scored else None,
        "bound": scored.bound if scored else None,
        "guaranteed_mean_loss": _guaranteed(scored) if scored else None,
        "worst_mean_loss": scored.worst_mix if scored else None,
        "next_weights": dict(zip(names, weights.mean(axis=0).tolist(), strict=True)),
        "groups": [
            {"keys": keys, "next_weights": dict(zip(names, own, strict=True))}
            for keys, own in zip(group_keys, weights.tolist(), strict=False)
        ],
        "forecasts": _forecasts(combination),
        "notes": [*table.notes, *_notes(combination, scored, with_median)],
        "warnings": [*table.all_warnings(), *wild_value_warnings(combination)],
        "guesses": len(reading.guesses()),
        "strict_flags": reading.without_guesses(),
        "from_state": from_state,
    }


def _guaranteed(scored: Scores) -> float | None:
    if scored.bound is None:
        return None
    return scored.mean_loss["best_expert"] + scored.bound / scored.rows


def _understood(combination: Combination) -> Understood:
    reading = combination.table.reading
    return {
        "layout": reading.layout,
        "issued": reading.issued,
        "by": reading.by,
        "model": reading.model,
        "value": reading.value,
        "level": reading.level,
        "dates": reading.date if combination.table.times else None,
        "delay": reading.options.delay or 0,
        "block": reading.options.block or 1,
        "groups": len(combination.groups),
    }


def _forecasts(combination: Combination) -> list[Forecast]:
    table, predictions = combination.table, combination.arrays.predictions
    live = np.flatnonzero(np.isnan(table.outcomes) & ~np.isnan(predictions))
    forecasts: list[Forecast] = [
        {"row": label, "prediction": prediction}
        for label, prediction in zip(table.labels(live), predictions[live].tolist(), strict=True)
    ]
    if table.reading.groups:
        records = table.keys[table.reading.identity].iloc[live].to_dict("records")
        for forecast, keys in zip(forecasts, records, strict=True):
            forecast["keys"] = keys
    return forecasts


def _notes(combination: Combination, scored: Scores | None, with_median: bool) -> Iterator[str]:
    reordered = any((np.diff(group.rows) < 0).any() for group in combination.groups)
    if combination.table.times and reordered:
        yield "The dates are not in order, so the rows were played from the earliest date on."
    if scored is None:
        return
    if scored.missing_forecasts:
        yield (
            f"Missing forecasts: {scored.missing_forecasts:,}. There, the best expert and the best "
            "mix are scored as if they had used the combination's."
        )
    to_beat = scored.mean_loss["combination"] * (1 - _ROUNDING)
    if scored.mean_loss["mean_of_experts"] < to_beat:
        yield "The plain mean of the experts did better than this combination."
    if scored.mean_loss["median_of_experts"] < to_beat:
        advice = "" if with_median else " Try `--with-median`, which plays it as one more expert."
        yield f"The median of the experts did better than this combination.{advice}"
