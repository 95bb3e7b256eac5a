"""What a claim is, and how it is judged.

A `Claim` is one numbered statement. It may name a proof in Coq, and it may have numerical checks.
Each `Check` is run on the statement, which must pass, and on a control: the same statement, made
wrong by an amount δ, which must fail. The `Verdict` records both, and is stored as JSON.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Literal, NamedTuple, TypedDict

from . import contents, proofs
from .results import Results

Evidence = Literal["symbolic", "ball arithmetic", "exhaustive", "searched", "simulated"]
"""Of a check. A claim that names a proof may also be "machine-checked"."""

Finding = Literal["fails", "inconclusive", "holds"]

Where = dict[str, object]
"""Where a check came nearest to failing: enough to play that case again."""

_MACHINE_CHECKED = "machine-checked"
_ON_PAPER = "proof on paper"
_WORST_FIRST: tuple[Finding, ...] = ("fails", "inconclusive", "holds")
_STORED_DIGITS = 9  # so that rounding on another machine seldom changes the file

# A formal statement whose name ends so leaves a step to facts that are cited (docs/proofs.md).
_QUALIFIED = {
    "_for_every_path": "proved for every path",
    "_gain_exists": "proved for every path",
    "_Gaussian_half": "proved up to a cited step",
}

# The sizes of control that are tried, in ascending order.
_DELTAS = [
    *(float(f"{digit}e{power}") for power in range(-15, -2) for digit in range(1, 10)),  # to 0.009
    *(k / 1000 for k in range(10, 100)),  # 0.010 to 0.099
    *(k / 100 for k in range(10, 100)),  # 0.10 to 0.99
]


@dataclass
class Outcome:
    """What one run of a check found."""

    margin: float
    """How far the worst case is on the right side of the statement. Negative on the wrong side."""
    worst: Where = field(default_factory=dict)
    tightness: float | None = None
    """For a bound: the largest value that was observed, over the bound."""
    conclusive: bool = True


class Tolerance(NamedTuple):
    """How far below 0 a margin may fall, and why."""

    size: float
    reason: str


@dataclass
class Check:
    """One numerical test of a statement."""

    what: str
    evidence: Evidence
    domain: str
    """The cases that it covers, in words."""
    control: str
    """How the statement is made wrong by δ, in words."""
    run: Callable[[float], Outcome]
    """`run(0)` tests the statement, and `run(δ)` the control."""
    tolerance: float = 0.0
    reason: str = "none is needed"
    """For the tolerance."""

    def within(self, tolerance: Tolerance) -> "Check":
        return replace(self, tolerance=tolerance.size, reason=tolerance.reason)


Checks = Callable[[Results], Iterable[Check]]


@dataclass
class Claim:
    id: str
    """Its number in the paper, such as "4.6". Ours begin with another letter than A or B."""
    statement: str
    checks: Checks = lambda results: ()
    proof: str | None = None
    """Its name in proofs/Statements.v."""
    on_paper: bool = False
    """Whether the docs prove it, apart from a step that a check in ball arithmetic certifies."""


def claim(
    id: str, statement: str, proof: str | None = None, *, on_paper: bool = False
) -> Callable[[Checks], Claim]:
    """Makes a `Claim` of a function that takes the build's results, and yields checks."""
    return lambda checks: Claim(id, statement, checks, proof, on_paper)


class JudgedCheck(TypedDict):
    """A check and its outcome, as claims.json stores them."""

    what: str
    evidence: Evidence
    domain: str
    verdict: Finding
    margin: float
    tolerance: float
    tolerance_reason: str
    tightness: float | None
    worst_case: Where
    control: str
    control_rejected: bool
    control_delta: float | None
    """The least δ at which the control is rejected."""


class Verdict(TypedDict):
    """A claim and its outcome, as claims.json stores them."""

    id: str
    statement: str
    verdict: Finding
    """The worst among its checks and its proof."""
    evidence: str
    """Each kind, with commas between."""
    proof: str | None
    tightness: float | None
    control_rejected: bool
    checks: list[JudgedCheck]


def judge_module(name: str, results: Results) -> list[Verdict]:
    """Judges every claim in one module of `claims`."""
    module = import_module(f"{__package__}.claims.{name}")
    claims = [found for found in vars(module).values() if isinstance(found, Claim)]
    for number in contents.claim_numbers(Path(str(module.__file__))):
        if re.fullmatch(r"\w+\.\d+", number) and number not in [claim.id for claim in claims]:
            raise ValueError(f"claim {number} is lost: give its function a name of its own")
    return [judge(claim, results) for claim in claims]


def judge(claim: Claim, results: Results) -> Verdict:
    """Runs a claim's checks, and looks its proof up in Coq's record."""
    checks = [_judge_check(check) for check in claim.checks(results)]
    findings = {check["verdict"] for check in checks}
    evidence: list[str] = [check["evidence"] for check in checks]
    if claim.proof in proofs.checked():
        findings.add("holds")
        evidence.insert(0, _MACHINE_CHECKED)
    elif claim.proof:
        findings.add("inconclusive")
    if claim.on_paper and checks:
        evidence.insert(0, _ON_PAPER)

    ratios = [check["tightness"] for check in checks if check["tightness"] is not None]
    return Verdict(
        id=claim.id,
        statement=claim.statement,
        verdict=min(findings, key=_WORST_FIRST.index) if findings else "inconclusive",
        evidence=", ".join(dict.fromkeys(evidence)),
        proof=claim.proof,
        tightness=max(ratios, default=None),
        control_rejected=bool(evidence) and all(check["control_rejected"] for check in checks),
        checks=checks,
    )


def _judge_check(check: Check) -> JudgedCheck:
    outcome = check.run(0.0)
    delta = _least_rejected_delta(check)
    return JudgedCheck(
        what=check.what,
        evidence=check.evidence,
        domain=check.domain,
        verdict=_finding(outcome, check.tolerance),
        margin=outcome.margin,
        tolerance=check.tolerance,
        tolerance_reason=check.reason,
        tightness=outcome.tightness,
        worst_case=outcome.worst,
        control=check.control,
        control_rejected=delta is not None,
        control_delta=delta,
    )


def _finding(outcome: Outcome, tolerance: float) -> Finding:
    if outcome.margin < -tolerance:
        return "fails"
    if outcome.margin >= -tolerance and outcome.conclusive:  # a margin of NaN is neither
        return "holds"
    return "inconclusive"


def _least_rejected_delta(check: Check) -> float | None:
    """By bisection, which takes a larger δ to be no harder to reject. None if all pass."""

    def is_rejected(delta: float) -> bool:
        return _finding(check.run(delta), check.tolerance) == "fails"

    first = bisect_left(_DELTAS, True, key=is_rejected)
    return _DELTAS[first] if first < len(_DELTAS) else None


def objections(verdicts: Iterable[Verdict]) -> list[str]:
    """Why the build must fail, if it must."""
    found = []
    for verdict in verdicts:
        if verdict.get("proof") and _MACHINE_CHECKED not in verdict["evidence"]:
            found.append(f"{verdict['id']}: {verdict['proof']} is not on record. Run `make proofs`")
        elif not verdict["evidence"]:
            found.append(f"{verdict['id']} has no check")
        for check in verdict["checks"]:
            name = f"{verdict['id']} ({check['what']})"
            if check["verdict"] != "holds":
                place = {k: v for k, v in check["worst_case"].items() if k != "settings"}
                found.append(f"{name}: {check['verdict']}, at {place}")
            if not check["control_rejected"]:
                found.append(f"{name}: accepted its control, {check['control']}")
    return found


def standing(verdict: Verdict) -> str:
    """What a verdict rests on, in a few words."""
    if _ON_PAPER in verdict["evidence"]:
        return "on paper, with a certified step"
    if _MACHINE_CHECKED not in verdict["evidence"]:
        return "simulated only" if "simulated" in verdict["evidence"] else "not proved"
    for ending, qualified in _QUALIFIED.items():
        if str(verdict["proof"]).endswith(ending):
            return qualified
    return "proved"


def is_ours(verdict: Verdict) -> bool:
    """The paper numbers its statements by section, or by the appendices A and B."""
    return not re.fullmatch(r"[1-9AB]\.\d+", verdict["id"])


def headline(verdicts: list[Verdict]) -> str:
    """Such as "25 of 25 statements hold. Beyond the paper, 8 of 8 of ours hold." """
    the_papers = [verdict for verdict in verdicts if not is_ours(verdict)]
    ours = [verdict for verdict in verdicts if is_ours(verdict)]
    text = f"{_tally(the_papers)} statements hold."
    if ours:
        text += f" Beyond the paper, {_tally(ours)} of ours hold."
    return text


def _tally(verdicts: list[Verdict]) -> str:
    passed = [verdict for verdict in verdicts if not objections([verdict])]
    return f"{len(passed)} of {len(verdicts)}"


def gathered(results: Results) -> list[Verdict]:
    """Of all the modules that were judged, in the paper's order."""
    verdicts = [verdict for part in results.all("claims/*") for verdict in part]
    return sorted(verdicts, key=_place)


def _place(verdict: Verdict) -> list[str]:
    return [part.zfill(3) for part in verdict["id"].split(".")]  # 4.10 follows 4.9


def as_json(verdicts: Iterable[Verdict]) -> str:
    """Rounded. What is not finite becomes null."""

    def rounded(number: str) -> float:
        return float(f"{float(number):.{_STORED_DIGITS}g}")

    # Writing and reading it once reaches every number, however deep, and makes NumPy's plain.
    exact = json.dumps(list(verdicts), default=lambda array: array.tolist())
    plain = json.loads(exact, parse_float=rounded, parse_constant=lambda _: None)
    return json.dumps(plain, indent=1, ensure_ascii=False) + "\n"
