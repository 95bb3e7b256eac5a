"""The verdict on each statement of the paper, and then on ours. "Proved" means machine-checked in
Coq, for every n, t and x. "For every path" means in pathwise calculus: that Brownian paths qualify
almost surely is cited, and simulated. So is the half of 5.3 that is not Gaussian. Tightness
is the largest observed value over its bound; time steps can take it a little above 1. Each
numerical check also rejects a control, wrong by a size δ: this shows the sharpest, and a
simulation's where there is one."""

from collections.abc import Iterator

from ..results import Results
from ..verdicts import is_ours, standing
from . import Row

SECTION = "verdicts"


def rows(results: Results) -> Iterator[Row]:
    for verdict in results.one("tables/claims"):
        checks = verdict["checks"]
        missed = [check for check in checks if not check["control_rejected"]]
        unproved = [check["what"] for check in checks if check["verdict"] != "holds"]
        simulated = [check for check in checks if check["evidence"] == "simulated"]
        shown: Row = min(
            missed or simulated or checks, key=lambda check: check["control_delta"] or 0, default={}
        )
        yield {
            "No.": verdict["id"],
            "statement": "Ours. " * is_ours(verdict) + verdict["statement"],
            "verdict": verdict["verdict"] + "".join(f" ({what})" for what in unproved),
            "standing": standing(verdict),
            "evidence": verdict["evidence"],
            "tightness": verdict["tightness"],
            "control": ("NOT REJECTED: " if missed else "") + shown.get("control", ""),
            "δ": shown.get("control_delta"),
        }
