"""The combination's loss over that of the experts' median: median.py [FILE... FLAG...].

The arguments are those of `continuous-experts combine`. With none, it takes the polls.
"""

import contextlib
import io
import json
import sys
import tempfile
from pathlib import Path

from continuous_experts.forecast import cli
from continuous_experts.paper.polling import polls


def summary(arguments: list[str]) -> dict:
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        if code := cli.main(["combine", *arguments, "--json"]):
            raise SystemExit(code)
    return json.loads(printed.getvalue())


def report(arguments: list[str]) -> None:
    """Square losses are compared as RMSEs."""
    plain, with_median = summary(arguments), summary([*arguments, "--with-median"])
    losses = [
        plain["mean_loss"]["combination"],
        with_median["mean_loss"]["combination"],
        plain["mean_loss"]["mean_of_experts"],
    ]
    power = 0.5 if plain["loss"] == "square" else 1
    ratios = [(loss / plain["mean_loss"]["median_of_experts"]) ** power for loss in losses]
    cells = [f"{plain['rows_scored']:,}", str(len(plain["experts"])), plain["loss"]]
    print("| Rows | Experts | Loss | Default | `--with-median` | The mean |")
    print("|--:|--:|---|--:|--:|--:|")
    print(f"| {' | '.join([*cells, *(f'{ratio:.2f}' for ratio in ratios)])} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        report(sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as folder:
            forecasts, target = polls()
            forecasts.assign(y=target).to_csv(path := Path(folder, "polls.csv"))
            report([str(path), "--target", "y"])
