"""A page for each statement, from its verdict, its proof, its source and paper/statements.toml."""

import inspect
import re
import tomllib
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from ...paper import proofs
from ...paper.verdicts import Claim, is_ours, standing
from .. import plan
from ..typeset import as_markdown, markdown_text

NOTES = plan.PACKAGE / "paper" / "statements.toml"
MEANINGS = {
    "proved": "Coq has checked it for every case, assuming nothing.",
    "proved for every path": "Coq has checked it for each path that obeys the rules of Itô's "
    "calculus. That the paper's processes almost surely do is "
    "[cited](../docs/proofs.md#what-is-cited), and only the simulations test it.",
    "Gaussian half proved": "Coq has checked the bounds on the mean of the largest of n normals. "
    "That this is the expected regret is [cited](../docs/proofs.md#what-is-cited), and simulated.",
    "simulated only": "It held on every path that was played. That is evidence, and not proof.",
    "not proved": "No check found a violation. That is evidence, and not proof.",
}


@dataclass
class Statement:
    verdict: dict[str, Any]
    kind: str = "Claim"
    page: int | None = None
    title: str = ""
    text: str = ""
    code: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    view: str = ""

    @property
    def id(self) -> str:
        return str(self.verdict["id"])

    @property
    def stem(self) -> str:
        return re.sub(r"[^\w.-]|^\.", lambda found: f"_{ord(found[0]):x}", self.id)

    @property
    def name(self) -> str:
        return f"{self.kind} {self.id}"

    @property
    def link(self) -> str:
        return f"[{markdown_text(self.name)}]({self.stem}.md)"


def gather(verdicts: list[dict[str, Any]]) -> list[Statement]:
    notes = tomllib.loads(NOTES.read_text(encoding="utf-8"))
    return [Statement(verdict, **notes.get(verdict["id"], {})) for verdict in verdicts]


def fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.strip()}\n{fence}"


def _folded(summary: str, body: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{body}\n\n</details>"


def _formal(name: str) -> list[str]:
    source = (proofs.FOLDER / "Statements.v").read_text(encoding="utf-8")
    sentence = r"^(?:Definition|Fixpoint|Record) (\w+).*?\.(?= *(?:\(\*.*?\*\))? *$)"
    found = {match[1]: match[0] for match in re.finditer(sentence, source, re.M | re.S)}
    if name not in found:
        return [f"There is no {markdown_text(name)} in `Statements.v`."]
    needed = {name}
    for other in reversed(found):  # a definition can use only earlier ones
        needed |= found.keys() & re.findall(r"\w+", found[other]) if other in needed else set()
    before = "\n".join(text for other, text in found.items() if other in needed - {name})
    whole = (
        "From [`Statements.v`](../proofs/Statements.v); [the proofs](../docs/proofs.md) say more."
    )
    return [fenced(found[name], "coq"), _folded("Its definitions", fenced(before, "coq")), whole]


def _source(target: Any) -> str:
    target = getattr(target, "py_func", target)
    path = inspect.getfile(target).rpartition(plan.PACKAGE.name)[2].lstrip("/")
    return fenced(f"# {path}\n{inspect.getsource(target)}", "python")


def _home(statement: Statement) -> tuple[str, Claim]:
    for name in plan.modules("paper/claims"):
        for found in vars(import_module(f"{plan.PACKAGE.name}.paper.claims.{name}")).values():
            if isinstance(found, Claim) and found.id == statement.id:
                return name, found
    raise LookupError(f"no module of paper/claims has the claim {statement.id}")


def _errata(statement: Statement, errata: str) -> list[str]:
    """Those rows and items of docs/errata.md that name it."""
    named, found = re.compile(rf"(?<![\w.]){re.escape(statement.id)}(?!\d)"), []
    for item in re.findall(r"^(?:\||- ).*(?:\n  .*)*", errata, re.M):
        cells = [cell.strip() for cell in item.strip("|").split("|")]
        if item.startswith("-") and named.search(item):
            found.append(item)
        elif named.search(cells[0]):
            found.append("- **{}**, p. {}. As printed: {} Corrected: {} Effect: {}".format(*cells))
    listed = re.sub(r"\]\((?!\.\./|http)", "](../docs/", "\n".join(found))
    return [listed, "From [the errata](../docs/errata.md)."] if found else ["We know of none."]


def _checks(verdict: dict[str, Any]) -> str:
    rows = [
        {
            "check": check["what"],
            "evidence": f"{check['evidence']}: {check['domain']}",
            **{key: check[key] for key in ("verdict", "margin", "tolerance", "control")},
            "rejected from δ": check["control_delta"],
        }
        for check in verdict["checks"]
    ]
    caption = "A check holds if its margin is at least minus its tolerance."
    return as_markdown(rows, caption) if rows else "It has no numerical check beside its proof."


def page(statement: Statement, everything: list[Statement], errata: str) -> str:
    verdict, (module, claim) = statement.verdict, _home(statement)
    where = "Ours, and not the paper's." if is_ours(verdict) else "From the paper"
    where += f", on page {statement.page} of the journal. The words are ours." * bool(
        statement.page
    )
    title = markdown_text(statement.name + f": {statement.title}" * bool(statement.title))
    tight = "" if verdict["tightness"] is None else (
        f" The nearest that we came to its bound is **{verdict['tightness']:.3f}** of it."
    )  # fmt: skip
    said = verdict["verdict"]
    parts = [
        f"# {title}",
        statement.text or markdown_text(verdict["statement"]),
        where,
        "## Standing",
        f'Verdict: <strong id="verdict" class="{said}">{said}</strong>. '
        f"Standing: **{standing(verdict)}**. {MEANINGS[standing(verdict)]}{tight}",
    ]
    if verdict["proof"]:
        parts += ["## In Coq", *_formal(verdict["proof"])]
    if statement.code:
        homes = (entry.split(":") for entry in statement.code)
        targets = (getattr(import_module(f"{plan.PACKAGE.name}.{m}"), name) for m, name in homes)
        parts += ["## The code", *map(_source, targets)]
    parts += ["## Checks", _checks(verdict)]
    if verdict["checks"]:
        parts += [_folded("Their source", _source(claim.checks))]
        parts += ["[Methods](../docs/methods.md) explains the evidence and the controls."]
    figures, tables = plan.modules("paper/figures"), plan.listed_tables()
    parts += ["## Figures"] * bool(statement.figures)
    for name in statement.figures:
        table = f" [Table](../results/tables/{name}.md)." * (name in tables)
        caption = (
            f"{markdown_text(plan.caption(figures[name]))} [PDF](../figures/{name}.pdf).{table}"
        )
        parts += [f"![{name}](../figures/{name}.png)", caption]
    if statement.view:
        address = f"../explorer.html#{statement.view}".replace("&", "&amp;")
        parts.append(f'<p><a href="{address}">See such a game in the explorer.</a></p>')
    targets_ = [f"results/claims/{module}.json", *(f"figures/{n}.pdf" for n in statement.figures)]
    command = "make proofs\n" * bool(verdict["proof"]) + f"snakemake {' '.join(targets_)}"
    uses = [other.link for other in everything if other.id in statement.uses]
    used = [other.link for other in everything if statement.id in other.uses]
    parts += ["## Errata", *_errata(statement, errata), "## Rebuild it", fenced(command, "sh")]
    parts += ["## Its place", f"Uses: {', '.join(uses) or 'none of the others'}."]
    return "\n\n".join([*parts, f"Used by: {', '.join(used) or 'none of the others'}."]) + "\n"
