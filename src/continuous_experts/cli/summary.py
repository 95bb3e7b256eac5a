"""How the combination did, beside the alternatives."""

from collections.abc import Iterator
from textwrap import fill
from typing import Any

import numpy as np

from .._checks import Array
from ..combination.doubts import doubts
from ..combination.groups import Combination, row_medians
from ..combination.hindsight import best_mix, least_squares
from ..combination.losses import Loss
from . import printable

_SHOWN = 8
_CHUNK_CELLS = 2**18


def _understood(done: Combination) -> dict[str, Any]:
    roles = done.table.roles
    named = {k: getattr(roles, k) for k in ("layout", "issued", "by", "model", "value", "level")}
    dates = done.when.column if done.when else None
    timing = {"dates": dates, "delay": roles.delay or 0, "block": roles.block or 1}
    return named | timing | {"groups": len(done.groups)}


def _notes(done: Combination) -> Iterator[str]:
    if done.when is None:
        return
    roles, (_, rows) = done.table.roles, done.groups[0]
    if any((np.diff(own) < 0).any() for _, own in done.groups):
        yield "The dates are not in order, so the rows were played from the earliest date on."
    steps = np.diff(done.when.due[rows])
    told = roles.issued is not None or roles.delay is not None or roles.block is not None
    if done.when.calendar and not told and rows.size > 1 and 0 < np.median(steps) <= 43200:
        yield (
            "Each row learnt from the one just before it. If a day's rows are forecast together, "
            f"these scores are too good: use --block {round(86400 / np.median(steps))}, "
            "or --issued."
        )


def summarise(done: Combination, with_median: bool) -> dict[str, Any]:
    table, (course, _) = done.table, done.groups[0]
    names, prediction, outcome = table.experts.tolist(), done.sheet.predictions, table.outcomes
    scored = np.flatnonzero(~np.isnan(prediction + outcome))
    pending = np.flatnonzero(np.isnan(outcome) & ~np.isnan(prediction))
    coming, grouped = done.next_weights(), bool(table.roles.groups)
    forecasts: list[dict[str, Any]] = [
        {"row": row, "prediction": value}
        for row, value in zip(table.labels(pending), prediction[pending].tolist(), strict=True)
    ]
    if grouped:
        keys = table.keys[table.roles.identity].iloc[pending].to_dict("records")
        forecasts = [entry | {"keys": own} for entry, own in zip(forecasts, keys, strict=True)]
    summary: dict[str, Any] = {
        "algorithm": course.player.rule.label,
        "target": table.roles.target,
        "understood": _understood(done),
        "rows": len(outcome),
        "rows_scored": scored.size,
        "rows_without_forecasts": table.labels(np.flatnonzero(np.isnan(prediction))),
        "experts": names,
        "left_out": table.left_out,
        "loss": course.loss.name,
        **dict.fromkeys(["rmse", "mean_loss", "best_expert", "regret", "bound"]),
        "next_weights": dict(zip(names, coming.mean(axis=0).tolist(), strict=True)),
        "groups": [
            {"keys": keys, "next_weights": dict(zip(names, weights, strict=True))}
            for keys, weights in zip(
                done.group_keys().to_dict("records"), coming.tolist(), strict=False
            )
        ],
        "forecasts": forecasts,
        "notes": [*table.notes, *_notes(done)],
        "warnings": doubts(done),
    }
    return (
        summary | _scores(done, scored, summary["notes"], with_median) if scored.size else summary
    )


def _errors(done: Combination, scored: Any) -> Iterator[tuple[Array, Array]]:
    """The experts' errors, twice. In the first, an absent expert is given the combination's: this
    is the comparison that the guarantee covers."""
    sheet = done.sheet
    for rows in np.array_split(scored, scored.size * len(done.table.experts) // _CHUNK_CELLS + 1):
        errors = sheet.forecasts[rows] - sheet.outcomes[rows, None]
        own = sheet.predictions[rows, None] - sheet.outcomes[rows, None]
        yield np.where(np.isnan(errors), own, errors), errors


def _scores(done: Combination, scored: Any, notes: list[str], with_median: bool) -> dict[str, Any]:
    sheet, loss, names = done.sheet, done.groups[0][0].loss, done.table.experts
    if done.level is not None:
        loss = Loss("pinball", over=1 - done.level[scored], under=done.level[scored])
    if loss.curvature:
        mix = least_squares(sum(errors.T @ errors for errors, _ in _errors(done, scored)))  # type: ignore[arg-type]
    else:
        mix = best_mix(np.vstack([errors for errors, _ in _errors(done, scored)]), loss)
    regret, spent = np.sum([course.totals for course, _ in done.groups], axis=0)
    silent = [k for k in np.flatnonzero(spent == 0) if np.isnan(sheet.forecasts[scored, k]).all()]
    regret[silent] = -np.inf
    best, own = int(regret.argmax()), (sheet.predictions - sheet.outcomes)[scored]
    parts = ((e, given[:, : len(names) - with_median]) for e, given in _errors(done, scored))
    others = np.hstack([(e[:, best], np.nanmean(g, 1), row_medians(g), e @ mix) for e, g in parts])
    titles = (
        "combination",
        "best_expert",
        "mean_of_experts",
        "median_of_experts",
        "best_fixed_mix",
    )
    losses = {
        k: float(loss(e, np.zeros(1)).mean()) for k, e in zip(titles, [own, *others], strict=True)
    }
    if absent := int(scored.size * len(names) - sheet.given[scored].sum()):
        notes.append(
            f"Missing forecasts: {absent:,}. There, the best expert and the best mix "
            "are scored as if they had used the combination's."
        )
    if losses["mean_of_experts"] < losses["combination"] * (1 - 1e-9):
        notes.append("The plain mean of the experts did better than this combination.")
    if losses["median_of_experts"] < losses["combination"] * (1 - 1e-9):
        advice = "" if with_median else " Try --with-median, which plays it as one more expert."
        notes.append(f"The median of the experts did better than this combination.{advice}")
    bound = float(sum(sheet.bound[rows[-1]] for _, rows in done.groups))
    return {
        "rmse": float(np.sqrt(np.mean(own**2))),
        "mean_loss": losses,
        "best_expert": names[best],
        "regret": float(regret[best]),
        "bound": None if np.isnan(bound) else bound,
    }


def _reading(understood: dict[str, Any]) -> str:
    phrases = {
        "layout": "the layout of {}",
        "model": "models in {}",
        "value": "their forecasts in {}",
        "dates": "dates in {}",
        "issued": "forecasts issued at {}",
        "delay": "a delay of {}",
        "block": "rows forecast {} at a time",
        "by": "a combination for each {}",
        "level": "quantile levels in {}",
    }
    said = understood | {"by": " and ".join(understood["by"])}
    said["block"] = understood["block"] > 1 and understood["block"]
    parts = [phrase.format(said[key]) for key, phrase in phrases.items() if said[key]]
    if not (said["issued"] or said["delay"] or said["block"]):
        parts.append(f"each outcome known before the next {'date' if said['dates'] else 'row'}")
    return "; ".join(parts)


def _some(items: list[str]) -> str:
    more = f", and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(items[:_SHOWN]) + more


def in_words(summary: dict[str, Any]) -> str:
    left_out = [f"{name} ({why})" for name, why in summary["left_out"].items()]
    lines = [
        f"{summary['target']}: {summary['rows_scored']:,} of {summary['rows']:,} rows scored, "
        f"by {summary['algorithm']}",
        f"Read as: {_reading(summary['understood'])}",
        f"Experts ({len(summary['experts'])}): {_some(summary['experts'])}",
        f"Left out: {', '.join(left_out) or 'nothing'}",
    ]
    if rows := summary["rows_without_forecasts"]:
        lines.append(f"No forecasts, so no prediction, in: {_some(rows)}")
    if losses := summary["mean_loss"]:
        square = summary["loss"] == "square"
        titles = [
            "this combination",
            f"best expert ({summary['best_expert']})",
            "mean of the experts",
            "median of the experts",
            "best fixed mix, in hindsight",
        ]
        lines += ["", "RMSE" if square else f"Mean {summary['loss']} loss"]
        for title, value in zip(titles, losses.values(), strict=True):
            lines.append(f"  {value ** (0.5 if square else 1):>11.6g}  {title}")
        bound = summary["bound"]
        lines += [
            "",
            f"Regret to the best expert, in total {summary['loss']} loss: {summary['regret']:.6g} "
            + (
                "(this algorithm has no guarantee)"
                if bound is None
                else f"(guaranteed at most {bound:.6g})"
            ),
        ]
    heaviest = sorted(summary["next_weights"].items(), key=lambda item: -item[1])
    groups = len(summary["groups"])
    title = f"Next weights, mean of {groups:,} groups: " if groups > 1 else "Next weights: "
    lines.append(title + _some([f"{name} {weight:.3f}" for name, weight in heaviest]))
    if rows := summary["forecasts"]:
        lines.append(
            "Forecast for " + _some([f"{r['row']}: {r['prediction']:.6g}" for r in rows[::-1]])
        )
    lines += [*summary["notes"], *(f"Warning: {warning}" for warning in summary["warnings"])]
    wrap = {"subsequent_indent": "  ", "break_on_hyphens": False, "break_long_words": False}
    return "\n".join(fill(printable(line), 100, **wrap) for line in lines)  # type: ignore[arg-type]
