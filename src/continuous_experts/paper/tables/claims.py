"""The verdict on each statement; those of the paper come first. "Proved" means checked by the proof
assistant Coq. "For every path" means for each path that obeys Itô's calculus: that Brownian paths
do is cited from textbooks, and simulated. So is one step of 5.3. Tightness is the largest observed
value over its bound; time steps can take it a little above 1. Each numerical check must also reject
a control, which is the statement made wrong by an amount δ. The sharpest is shown, and a
simulation's where there is one."""

from collections.abc import Iterator

from ..results import Results
from ..verdicts import JudgedCheck, Verdict, is_ours, standing
from . import Row

SECTION = "verdicts"


def rows(results: Results) -> Iterator[Row]:
    return rows_of(results.one("tables/claims"))


def rows_of(verdicts: list[Verdict]) -> Iterator[Row]:
    for verdict in verdicts:
        prefix = "Ours. " if is_ours(verdict) else ""
        in_doubt = [check["what"] for check in verdict["checks"] if check["verdict"] != "holds"]
        yield {
            "No.": verdict["id"],
            "statement": prefix + verdict["statement"],
            "verdict": verdict["verdict"] + "".join(f" ({what})" for what in in_doubt),
            "standing": standing(verdict),
            "evidence": verdict["evidence"],
            "tightness": verdict["tightness"],
            **_control(verdict["checks"]),
        }


def _control(checks: list[JudgedCheck]) -> Row:
    """The cells of the one control that is shown. One that was not rejected comes before all."""
    if not checks:
        return {"control": "", "δ": None}
    for check in checks:
        if not check["control_rejected"]:
            return {"control": f"NOT REJECTED: {check['control']}", "δ": None}
    simulated = [check for check in checks if check["evidence"] == "simulated"]
    sharpest = min(simulated or checks, key=lambda check: check["control_delta"] or 0)
    return {"control": sharpest["control"], "δ": sharpest["control_delta"]}
