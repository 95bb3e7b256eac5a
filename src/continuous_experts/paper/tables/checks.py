"""Every numerical check. One holds if its margin is at least minus its tolerance.
The file claims.json adds each tolerance's reason, and the worst case found."""

from collections.abc import Iterator

from ..results import Results
from ..verdicts import JudgedCheck
from . import Row

SECTION = "verdicts"


def cells(check: JudgedCheck) -> Row:
    return {
        "check": check["what"],
        "evidence and domain": f"{check['evidence']}: {check['domain']}",
        "verdict": check["verdict"],
        "margin": check["margin"],
        "tolerance": check["tolerance"],
        "control": check["control"],
        "δ": check["control_delta"],
    }


def rows(results: Results) -> Iterator[Row]:
    for verdict in results.one("tables/claims"):
        for check in verdict["checks"]:
            yield {"No.": verdict["id"], **cells(check)}
