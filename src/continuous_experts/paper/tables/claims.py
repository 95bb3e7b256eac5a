"""The verdict on each statement of the paper. Tightness is the largest observed value over its
bound; time steps can take it a little above 1 in continuous time. The control is a wrong variant
that the same check rejects, at the smallest size δ that it detects; of a statement's checks, this
shows the sharpest."""

from collections.abc import Iterator

from ..results import Results
from . import Row

SECTION = "verdicts"


def rows(results: Results) -> Iterator[Row]:
    for verdict in results.one("tables/claims"):
        checks = verdict["checks"]
        missed = [check for check in checks if not check["control_rejected"]]
        unproved = [check["what"] for check in checks if check["verdict"] != "holds"]
        shown: Row = min(
            missed or checks, key=lambda check: check["control_delta"] or 0, default={}
        )
        yield {
            "No.": verdict["id"],
            "statement": verdict["statement"],
            "verdict": verdict["verdict"] + "".join(f" ({what})" for what in unproved),
            "evidence": verdict["evidence"],
            "tightness": verdict["tightness"],
            "control": ("NOT REJECTED: " if missed else "") + shown.get("control", "none"),
            "δ": shown.get("control_delta"),
        }
