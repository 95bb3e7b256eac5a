"""A page for each statement, from its verdict, its proof, its source and paper/statements.toml."""

import inspect
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

from ....typeset import as_markdown, markdown_prose, markdown_text
from ... import contents, proofs, rules
from ...tables import checks
from ...verdicts import Claim, Verdict, is_ours, standing
from ..gallery import figure_entry
from .markup import WITHOUT_SIDEBAR, fenced, folded, paragraphs

_NOTES = contents.PACKAGE / "paper" / "statements.toml"
_MEANINGS = {
    "proved": "Coq has checked it for every case, assuming nothing.",
    "proved for every path": "Coq has checked it for each path that obeys the rules of Itô's "
    "calculus. That the paper's processes almost surely do is "
    "[cited](../docs/proofs.md#what-is-cited), and only the simulations test it.",
    "proved up to a cited step": "The proof has two steps. First, every player's expected regret "
    r"is $\sqrt T$ times the mean of the largest of $n$ standard normal variables. We "
    "[cite](../docs/proofs.md#what-is-cited) that from a textbook, and test it by simulation. "
    "Second, that mean lies between the two bounds. Coq has checked this step.",
    "on paper, with a certified step": "Its proof is written out, and ball arithmetic checks the "
    "step that needs numbers. Coq has checked none of it.",
    "simulated only": "It held on every path that was played. That is evidence, and not proof.",
    "not proved": "No check found a violation. That is evidence, and not proof.",
}
_ASSUMED_PLAYER = (
    "**Its player is assumed to exist.** The player's weights depend on its own regret, so its "
    "gain must solve an equation. The proof covers every solution, but "
    "[we do not show that there is one](../docs/proofs.md#for-every-path)."
)

_DEFINITION = re.compile(
    r"""
    (?: ^\(\*\* (?:(?!\*\)).)* \*\)\n )?  # the comment just above it, if there is one
    (?P<code>
        ^(?:Definition|Fixpoint|Record) [ ] (?P<name>\w+) .*? \.  # as far as a full stop
        (?= [ ]* (?:\(\*.*?\*\))? [ ]* $ )  # that ends its line, but for a comment
    )
    """,
    re.MULTILINE | re.DOTALL | re.VERBOSE,
)
# In docs/errata.md: a row of a table, or an item of a list with its indented lines.
_ERRATUM = re.compile(r"^(?:\||- ).*(?:\n  .*)*", re.MULTILINE)


@dataclass
class Statement:
    """A verdict, with its entry in statements.toml. That file's first lines explain the fields."""

    verdict: Verdict
    kind: str = "Claim"
    page: int | None = None
    title: str = ""
    text: str = ""
    rule: list[str] = field(default_factory=list)
    code: list[str] = field(default_factory=list)
    figures: list[str] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    view: str = ""
    assumes_player: bool = False

    @property
    def id(self) -> str:
        return self.verdict["id"]

    @property
    def stem(self) -> str:
        """Its page's file name. A character that is unsafe there is written as its code."""
        return re.sub(r"[^\w.-]|^\.", lambda unsafe: f"_{ord(unsafe[0]):x}", self.id)

    @property
    def name(self) -> str:
        return f"{self.kind} {self.id}"

    @property
    def link(self) -> str:
        return f"[{markdown_text(self.name)}]({self.stem}.md)"


def gather(verdicts: list[Verdict]) -> list[Statement]:
    notes = tomllib.loads(_NOTES.read_text(encoding="utf-8"))
    return [Statement(verdict, **notes.get(verdict["id"], {})) for verdict in verdicts]


def page(statement: Statement, everything: list[Statement]) -> str:
    """As Markdown. Each function below yields the paragraphs of one section, or none."""
    module, claim = _find_claim(statement.id)
    return paragraphs(
        [
            WITHOUT_SIDEBAR,
            *_opening(statement),
            *_standing(statement),
            *_rule(statement.rule),
            *_in_coq(statement.verdict["proof"]),
            *_library_code(statement.code),
            *_checks(statement.verdict, claim),
            *_figures(statement),
            *_errata(statement.id),
            *_rebuild(statement, module),
            *_place(statement, everything),
        ]
    )


def _find_claim(number: str) -> tuple[str, Claim]:
    """The name of the module in paper/claims that has this claim, and the claim."""
    for name in contents.modules("paper/claims"):
        module = import_module(f"{contents.PACKAGE.name}.paper.claims.{name}")
        for found in vars(module).values():
            if isinstance(found, Claim) and found.id == number:
                return name, found
    raise LookupError(f"no module of paper/claims has the claim {number}")


def _opening(statement: Statement) -> Iterator[str]:
    heading = f"{statement.name}: {statement.title}" if statement.title else statement.name
    yield f"# {markdown_text(heading)}"
    yield statement.text or markdown_prose(statement.verdict["statement"])
    if is_ours(statement.verdict):
        yield "Ours, and not the paper's."
    elif statement.page:
        yield f"From the paper, on page {statement.page} of the journal. The words are ours."
    else:
        yield "From the paper."


def _standing(statement: Statement) -> Iterator[str]:
    verdict = statement.verdict
    finding = verdict["verdict"]
    sentences = [
        f'Verdict: <strong id="verdict" class="{finding}">{finding}</strong>.',
        f"Standing: **{standing(verdict)}**.",
        _MEANINGS[standing(verdict)],
    ]
    if verdict["tightness"] is not None:
        nearest = f"{verdict['tightness']:.3f}"
        sentences.append(f"The nearest that we came to its bound is **{nearest}** of it.")
    yield "## Standing"
    yield " ".join(sentences)
    yield from why_above_one(verdict, docs="../docs")
    if statement.assumes_player:
        yield _ASSUMED_PLAYER


def why_above_one(verdict: Verdict, docs: str) -> Iterator[str]:
    """For each check that holds though it passed its bound. `docs` leads to that folder."""
    for check in verdict["checks"]:
        ratio = check["tightness"]
        if ratio is None or ratio <= 1 or check["verdict"] != "holds":
            continue
        reason = check["tolerance_reason"]
        if reason.startswith("time steps"):
            cause = (
                f"[step error]({docs}/methods.md#continuous-time). The statement is about "
                "continuous time, and a simulation must take steps"
            )
        else:
            cause = markdown_prose(reason)
        yield (
            f"The ratio {ratio:.3f} is above 1 because of {cause}. "
            f"The excess is within the check's tolerance of {check['tolerance']:.3g}."
        )


def _rule(names: list[str]) -> Iterator[str]:
    if not names:
        return
    sources = [inspect.getsource(getattr(rules, name)) for name in names]
    yield "## The rule"
    yield "In NumPy, from `paper/rules.py`. A test holds it equal to the library's compiled rule."
    yield fenced("\n\n".join(sources), "python")
    yield folded(
        "How weights are normalised", fenced(inspect.getsource(rules.normalised), "python")
    )


def _in_coq(name: str | None) -> Iterator[str]:
    if not name:
        return
    source = (proofs.FOLDER / "Statements.v").read_text(encoding="utf-8")
    definitions = {match["name"]: match for match in _DEFINITION.finditer(source)}
    yield "## In Coq"
    if name not in definitions:
        yield f"There is no {markdown_text(name)} in `Statements.v`."
        return
    yield fenced(definitions[name][0], "coq")
    yield folded("Its definitions", fenced("\n".join(_needed_by(name, definitions)), "coq"))
    yield "From [`Statements.v`](../proofs/Statements.v); [the proofs](../docs/proofs.md) say more."


def _needed_by(name: str, definitions: dict[str, re.Match[str]]) -> list[str]:
    """The text of each definition that this one uses, however indirectly, in the file's order."""
    needed = {name}
    for other in reversed(definitions):  # a definition can use only earlier ones
        if other in needed:
            needed.update(re.findall(r"\w+", definitions[other]["code"]))
    return [match[0] for other, match in definitions.items() if other in needed and other != name]


def _library_code(entries: list[str]) -> Iterator[str]:
    if entries:
        yield "## In the library"
    for entry in entries:
        module, name = entry.split(":")
        yield _source(getattr(import_module(f"{contents.PACKAGE.name}.{module}"), name))


def _source(target: Callable[..., object]) -> str:
    """A function or a class, under the name of its file."""
    target = inspect.unwrap(target)
    path = Path(inspect.getfile(target)).relative_to(contents.PACKAGE)
    return fenced(f"# {path.as_posix()}\n{inspect.getsource(target)}", "python")


def _checks(verdict: Verdict, claim: Claim) -> Iterator[str]:
    yield "## Checks"
    if not verdict["checks"]:
        yield "It has no numerical check beside its proof."
        return
    caption = (
        "A check holds if its margin is at least minus its tolerance. "
        "Its control is rejected from the δ shown."
    )
    yield as_markdown([checks.cells(check) for check in verdict["checks"]], caption)
    yield folded("Their source", _source(claim.checks))
    yield "[Methods](../docs/methods.md) explains the evidence and the controls."


def _figures(statement: Statement) -> Iterator[str]:
    if statement.figures:
        yield "## Figures"
    yield from map(figure_entry, statement.figures)
    if statement.view:
        address = f"../explorer.html#{statement.view}".replace("&", "&amp;")
        yield f'<p><a href="{address}">See such a game in the explorer.</a></p>'


def _errata(number: str) -> Iterator[str]:
    """Those rows and items of docs/errata.md that name the statement."""
    names_it = re.compile(rf"(?<![\w.]){re.escape(number)}(?!\d)").search  # 4.1 is not in 4.10
    items = []
    for erratum in _ERRATUM.findall((contents.ROOT / "docs/errata.md").read_text(encoding="utf-8")):
        if erratum.startswith("-"):
            if names_it(erratum):
                items.append(erratum)
            continue
        cells = [cell.strip() for cell in erratum.strip("|").split("|")]
        if names_it(cells[0]):
            where, page, printed, corrected, effect = cells
            items.append(
                f"- **{where}**, p. {page}. As printed: {printed} Corrected: {corrected} "
                f"Effect: {effect}"
            )
    yield "## Errata"
    if not items:
        yield "We know of none."
        return
    yield re.sub(r"\]\((?!\.\./|http)", "](../docs/", "\n".join(items))  # links from within docs/
    yield "From [the errata](../docs/errata.md)."


def _rebuild(statement: Statement, module: str) -> Iterator[str]:
    targets = [f"results/claims/{module}.json"]
    targets += [f"figures/{name}.pdf" for name in statement.figures]
    commands = ["make proofs"] if statement.verdict["proof"] else []
    commands.append(f"snakemake {' '.join(targets)}")
    yield "## Rebuild it"
    yield fenced("\n".join(commands), "sh")


def _place(statement: Statement, everything: list[Statement]) -> Iterator[str]:
    uses = [other.link for other in everything if other.id in statement.uses]
    used_by = [other.link for other in everything if statement.id in other.uses]
    yield "## Its place"
    yield f"Uses: {', '.join(uses) or 'none of the others'}."
    yield f"Used by: {', '.join(used_by) or 'none of the others'}."
