"""The contract of a claim, and how it is judged."""

import json
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

from . import proofs
from .results import Results

Evidence = Literal["symbolic", "ball arithmetic", "exhaustive", "searched", "simulated"]
"""Of a check. A claim that names a proof may also be "machine-checked"."""

_VERDICTS = ("fails", "inconclusive", "holds")  # the worst first

# A formal statement whose name ends so leaves a step to facts that are cited (docs/proofs.md).
_QUALIFIED = {"_for_every_path": "proved for every path", "_Gaussian_half": "Gaussian half proved"}

# The sizes of control that are tried.
_DELTAS = [float(f"{k}e{e}") for e in range(-15, -2) for k in range(1, 10)]
_DELTAS += [k / 1000 for k in range(10, 100)] + [k / 100 for k in range(10, 100)]


@dataclass
class Outcome:
    margin: float
    """How far the worst case is on the right side of the statement."""
    worst: dict[str, Any] = field(default_factory=dict)
    tightness: float | None = None
    conclusive: bool = True


@dataclass
class Check:
    """`run(0)` tests the statement. `run(δ)` is the same test of the control, wrong by δ."""

    what: str
    evidence: Evidence
    domain: str
    control: str
    run: Callable[[float], Outcome]
    tolerance: float = 0.0
    reason: str = "none is needed"


@dataclass
class Claim:
    id: str
    statement: str
    checks: Callable[[Results], Iterable[Check]] = lambda results: ()
    proof: str | None = None
    """Its name in proofs/Statements.v."""


def claim(
    id: str, statement: str, proof: str | None = None
) -> Callable[[Callable[[Results], Iterable[Check]]], Claim]:
    return lambda checks: Claim(id, statement, checks, proof)


def _judge_check(check: Check) -> dict[str, Any]:
    def rejects(delta: float) -> bool:
        return bool(check.run(delta).margin < -check.tolerance)

    outcome = check.run(0.0)
    held = outcome.margin >= -check.tolerance  # False for NaN
    failed = outcome.margin < -check.tolerance
    first = bisect_left(_DELTAS, True, key=rejects)
    return {
        "what": check.what,
        "evidence": check.evidence,
        "domain": check.domain,
        "verdict": "fails"
        if failed
        else "holds"
        if held and outcome.conclusive
        else "inconclusive",
        "margin": outcome.margin,
        "tolerance": check.tolerance,
        "tolerance_reason": check.reason,
        "tightness": outcome.tightness,
        "worst_case": outcome.worst,
        "control": check.control,
        "control_rejected": first < len(_DELTAS),
        "control_delta": _DELTAS[first] if first < len(_DELTAS) else None,
    }


def judge(claim: Claim, results: Results) -> dict[str, Any]:
    checks = [_judge_check(check) for check in claim.checks(results)]
    verdicts, kinds = {check["verdict"] for check in checks}, [c["evidence"] for c in checks]
    proved = claim.proof is not None and claim.proof in proofs.checked()
    if claim.proof:
        verdicts.add("holds" if proved else "inconclusive")
    ratios = [check["tightness"] for check in checks if check["tightness"] is not None]
    return {
        "id": claim.id,
        "statement": claim.statement,
        "verdict": next((v for v in _VERDICTS if v in verdicts), "inconclusive"),
        "evidence": ", ".join(dict.fromkeys(["machine-checked"] * proved + kinds)),
        "proof": claim.proof,
        "tightness": max(ratios, default=None),
        "control_rejected": (proved or bool(checks)) and all(c["control_rejected"] for c in checks),
        "checks": checks,
    }


def standing(verdict: dict[str, Any]) -> str:
    """What a verdict rests on, in a few words."""
    if "machine-checked" not in verdict["evidence"]:
        return "simulated only" if "simulated" in verdict["evidence"] else "not proved"
    for ending, qualified in _QUALIFIED.items():
        if verdict["proof"].endswith(ending):
            return qualified
    return "proved"


def is_ours(verdict: dict[str, Any]) -> bool:
    """The paper numbers its statements by section, or by the appendices A and B."""
    return not re.fullmatch(r"[1-9AB]\.\d+", verdict["id"])


def headline(verdicts: list[dict[str, Any]]) -> str:
    def count(ours: bool) -> str:
        own = [verdict for verdict in verdicts if is_ours(verdict) == ours]
        return f"{sum(not objections([verdict]) for verdict in own)} of {len(own)}"

    more = f" Beyond the paper, {count(True)} of ours hold." * any(map(is_ours, verdicts))
    return f"{count(False)} statements hold.{more}"


def judge_module(name: str, results: Results) -> list[dict[str, Any]]:
    module = import_module(f"{__package__}.claims.{name}")
    return [judge(found, results) for found in vars(module).values() if isinstance(found, Claim)]


def as_json(verdicts: Iterable[dict[str, Any]]) -> str:
    """In the paper's order, to 9 digits; what is not finite becomes null."""

    def order(verdict: dict[str, Any]) -> list[str]:
        return [part.zfill(3) for part in verdict["id"].split(".")]

    text = json.dumps(sorted(verdicts, key=order), default=lambda value: value.tolist())
    plain = json.loads(
        text, parse_float=lambda x: float(f"{float(x):.9g}"), parse_constant=lambda _: None
    )
    return json.dumps(plain, indent=1, ensure_ascii=False) + "\n"


def _place(check: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in check["worst_case"].items() if key != "settings"}


def objections(verdicts: Iterable[dict[str, Any]]) -> list[str]:
    """Why the build must fail, if it must."""
    found = []
    for verdict in verdicts:
        if verdict.get("proof") and "machine-checked" not in verdict["evidence"]:
            found.append(f"{verdict['id']}: {verdict['proof']} is not on record. Run `make proofs`")
        elif not verdict["evidence"]:
            found.append(f"{verdict['id']} has no check")
        for check in verdict["checks"]:
            name = f"{verdict['id']} ({check['what']})"
            if check["verdict"] != "holds":
                found.append(f"{name}: {check['verdict']}, at {_place(check)}")
            if not check["control_rejected"]:
                found.append(f"{name}: accepted its control, {check['control']}")
    return found
