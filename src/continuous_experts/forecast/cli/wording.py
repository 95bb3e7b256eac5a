"""The summary, for people to read."""

import re
import textwrap
from collections.abc import Iterator

from ..reading.roles import Role
from .arguments import printable
from .summary import Summary, Understood

_SHOWN = 8  # items of a list
_WIDTH = 100
_IN_USE = (Role.DATE, Role.ISSUED, Role.MODEL, Role.GROUP, Role.LEVEL)  # "Read as" tells of these
_NOUNS = {"experts": "experts", "date": "dates"}
_UNBREAKABLE = "\0"  # stands for a space at which no line may break; `printable` leaves none


def in_words(summary: Summary) -> str:
    lines = [f"Warning: {warning}" for warning in summary["warnings"]]
    lines += [*_reading(summary), *_scores(summary), *_next(summary), *summary["notes"]]
    return "\n".join(map(_wrapped, lines))


def _wrapped(line: str) -> str:
    """Flags between backticks stay on one line, so that they can be copied."""
    line = re.sub(r"`[^`]*`", lambda flags: flags[0].replace(" ", _UNBREAKABLE), printable(line))
    wrapped = textwrap.fill(
        line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
    )
    return wrapped.replace(_UNBREAKABLE, " ")


def _some(items: list[str]) -> str:
    more = f", and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(items[:_SHOWN]) + more


def _reading(summary: Summary) -> Iterator[str]:
    scored = f"{summary['rows_scored']:,} of {summary['rows']:,} rows scored"
    left_out = [
        f"{name} ({why})" for name, why in summary["left_out"].items() if why not in _IN_USE
    ]
    yield f"{summary['target']}: {scored}, by {summary['algorithm']}"
    yield f"Read as: {'; '.join(_phrases(summary['understood']))}"
    if summary["from_state"]:
        yield f"From the state: `{summary['from_state']}`"
    experts, not_named = summary["experts"], summary["not_named"]
    listed = ", ".join(experts) if "experts" in not_named else _some(experts)
    yield f"Experts ({len(experts)}): {listed}"
    yield f"Left out: {', '.join(left_out) or 'nothing'}"
    if not_named:
        flags = " and ".join(f"`--{flag}`" for flag in not_named)
        nouns = " and the ".join(_NOUNS[flag] for flag in not_named)
        yield f"The {nouns} were not named. Check the above, or give {flags}."
    if rows := summary["rows_without_forecasts"]:
        yield f"No forecasts, so no prediction, in: {_some(rows)}"


def _phrases(understood: Understood) -> Iterator[str]:
    block = understood["block"] if understood["block"] > 1 else None
    phrases = [
        ("the layout of {}", understood["layout"]),
        ("models in {}", understood["model"]),
        ("their forecasts in {}", understood["value"]),
        ("dates in {}", understood["dates"]),
        ("forecasts issued at {}", understood["issued"]),
        ("a delay of {}", understood["delay"]),
        ("rows forecast {} at a time", block),
        ("a combination for each {}", " and ".join(map(str, understood["by"]))),
        ("quantile levels in {}", understood["level"]),
    ]
    yield from (phrase.format(value) for phrase, value in phrases if value)
    if not (understood["issued"] or understood["delay"] or block):
        yield f"each outcome known before the next {'date' if understood['dates'] else 'row'}"


def _scores(summary: Summary) -> Iterator[str]:
    losses = summary["mean_loss"]
    if losses is None:
        return
    titles = {
        "combination": "this combination",
        "best_expert": f"best expert ({summary['best_expert']})",
        "mean_of_experts": "mean of the experts",
        "median_of_experts": "median of the experts",
        "best_fixed_mix": "best fixed mix, in hindsight",
    }
    power = 0.5 if summary["loss"] == "square" else 1
    yield ""
    yield "RMSE" if summary["loss"] == "square" else f"Mean {summary['loss']} loss"
    for name, title in titles.items():
        yield f"  {losses[name] ** power:>11.6g}  {title}"
    yield ""
    guaranteed, worst = summary["guaranteed_mean_loss"], summary["worst_mean_loss"]
    if guaranteed is None or worst is None:
        yield "This algorithm has no guarantee."
        return
    said = f"Guarantee: this combination's score is at most {guaranteed**power:.6g}."
    if guaranteed >= worst:
        said += f" Here that promises nothing, since no mix could pass {worst**power:.6g}."
    yield said


def _next(summary: Summary) -> Iterator[str]:
    heaviest_first = sorted(summary["next_weights"].items(), key=lambda item: -item[1])
    groups = len(summary["groups"])
    title = f"Next weights, mean of {groups:,} groups" if groups > 1 else "Next weights"
    yield f"{title}: {_some([f'{name} {weight:.3f}' for name, weight in heaviest_first])}"
    if forecasts := summary["forecasts"]:
        latest_first = [f"{row['row']}: {row['prediction']:.6g}" for row in reversed(forecasts)]
        yield f"Forecast for {_some(latest_first)}"
