"""How the combination did, beside the alternatives."""

from textwrap import fill
from typing import Any

import numpy as np
import xarray as xr

from ..combination.hindsight import best_mix
from ..combination.losses import Loss
from . import printable
from .tables import Table

_SHOWN = 8


def summarise(table: Table, result: xr.Dataset, loss: Loss) -> dict[str, Any]:
    names = result["expert"].values.tolist()
    prediction, outcome = result["prediction"].values, result["outcome"].values
    labels, scored = result.indexes["t"], ~np.isnan(prediction + outcome)
    pending = np.isnan(outcome) & ~np.isnan(prediction)
    summary: dict[str, Any] = {
        "algorithm": result.attrs["algorithm"],
        "target": table.target,
        "rows": len(outcome),
        "rows_scored": int(scored.sum()),
        "rows_without_forecasts": labels[np.isnan(prediction)].astype(str).tolist(),
        "experts": names,
        "left_out": table.left_out,
        "loss": loss.name,
        **dict.fromkeys(["rmse", "mean_loss", "best_expert", "regret", "bound"]),
        "next_weights": dict(zip(names, result["next_weights"].values.tolist(), strict=True)),
        "forecasts": [
            {"row": row, "prediction": value}
            for row, value in zip(
                labels[pending].astype(str), prediction[pending].tolist(), strict=True
            )
        ],
        "notes": list(table.notes),
    }
    if not scored.any():
        return summary

    errors = table.forecasts.to_numpy()[scored]
    errors -= outcome[scored, None]
    own, absent = (prediction - outcome)[scored], np.isnan(errors)
    mean = np.sum(errors, axis=1, where=~absent) / (~absent).sum(axis=1)
    if absent.any():
        # This is the comparison that the guarantee covers.
        np.copyto(errors, own[:, None], where=absent)
        summary["notes"].append(
            f"Missing forecasts: {absent.sum():,}. There, the best expert and the best mix "
            "are scored as if they had used the combination's."
        )
    regret, bound = result["regret"].values[-1], float(result["bound"][-1])
    best = int(np.argmax(np.where(absent.all(axis=0), -np.inf, regret)))
    contenders = {
        "combination": own,
        "best_expert": errors[:, best],
        "mean_of_experts": mean,
        "best_fixed_mix": errors @ best_mix(errors, loss),
    }
    return summary | {
        "rmse": float(np.sqrt(np.mean(own**2))),
        "mean_loss": {name: float(loss(e, np.zeros(1)).mean()) for name, e in contenders.items()},
        "best_expert": names[best],
        "regret": float(regret[best]),
        "bound": None if np.isnan(bound) else bound,
    }


def _some(items: list[str]) -> str:
    more = f", and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(items[:_SHOWN]) + more


def as_text(summary: dict[str, Any]) -> str:
    left_out = [f"{name} ({why})" for name, why in summary["left_out"].items()]
    lines = [
        f"{summary['target']}: {summary['rows_scored']:,} of {summary['rows']:,} rows scored, "
        f"by {summary['algorithm']}",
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
    lines.append("Next weights: " + _some([f"{name} {weight:.3f}" for name, weight in heaviest]))
    if rows := summary["forecasts"]:
        lines.append(
            "Forecast for " + _some([f"{r['row']}: {r['prediction']:.6g}" for r in rows[::-1]])
        )
    lines += summary["notes"]
    wrap = {"subsequent_indent": "  ", "break_on_hyphens": False, "break_long_words": False}
    return "\n".join(fill(printable(line), 100, **wrap) for line in lines)  # type: ignore[arg-type]
