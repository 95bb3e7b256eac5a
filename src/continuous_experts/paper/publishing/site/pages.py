"""The pages that are not a statement's: the front page, the reference, tables and notebooks."""

import base64
import json
import re
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any

from ....typeset import markdown_prose, markdown_text
from ... import contents
from ...verdicts import headline, is_ours, standing
from .graph import svg
from .markup import WITHOUT_SIDEBAR, fenced, listing, menu, paragraphs
from .statements import Statement, why_above_one

_MAIN_THEOREM = "4.6"

_FRONT = r"""# continuous-experts

*Continuous Prediction with Experts' Advice* (Harvey, Liaw and Portella, JMLR 2024) bounds regret
to the top fraction of the experts, for every time and fraction at once, by way of Brownian motion.
This independent companion checks each of its statements. **{headline}**

**The main result is [Theorem {main}](statements/{main}.md).** One rule, with nothing to tune, keeps
up with the top fraction $\varepsilon$ of the experts, however many they are, in every round $t$.

> {main_says}.

[Definition 4.3](statements/4.3.md) gives $\lambda$. As $\varepsilon$ shrinks, the bound grows like
$2\sqrt{{2t \ln(1/\varepsilon)}}$. Our verdict on the theorem: **{main_verdict}**.
[The worst game that we found](results/tables/tightness.md) reaches **{main_tightness:.1%}** of its
bound.

![Each theorem's bound, and the worst game found](figures/overview.png)

{{.doors}}
- [**Readers:** which claims hold](statements/index.md)
- [**Authors:** test your own rule](docs/bench.md)
- [**Forecasters:** combine forecasts](docs/forecasts.md)

The proof assistant [Coq proves](docs/proofs.md) {outright} of the paper's statements outright. It
proves {pathwise} more, in continuous time, for every path that obeys Itô's calculus; that Brownian
paths do is a textbook fact, which we cite. [Proposition 5.3](statements/5.3.md) is proved up to a
cited step: Coq checks all of it but one such fact. The paper's slips are
[harmless](docs/errata.md). [Our ladder rule](docs/ladder.md) settles its open constant at
$\sqrt 2$. [Its conjecture on independent experts](docs/independent-experts.md) holds, though
our constants are far too large for practice.

{graph}
"""

_TABLE_TITLES = {  # where the file's name makes a poor one
    "checks": "Numerical checks",
    "claims": "Verdicts",
    "correlated": "Correlated experts",
    "counterexample": "Counterexamples to the unhalved bound",
    "crossover": "Where the bounds cross",
    "errata": "The errata, computed",
    "herd": "One against a herd",
    "ito_order": "Itô's formula",
    "league": "The league",
    "polls": "Combining polls",
    "replication": "Copies of the experts",
    "small_n": "Two, three and four experts",
    "tightness": "Tightness of the bounds",
    "worst_case": "Worst cases",
}

_TYPE_ALIASES = ("Array", "Matrix")  # exported, but with no docstring of their own
_RETURNED_CLASSES = (  # not exported
    "bench.report.Report",
    "bench.games.users_bound.History",
    "bench.comparison.Comparison",
    "potentials.inequality.Inequality",
)


def front(statements: list[Statement], sections: dict[str, list[str]]) -> str:
    """`sections` is the site's menu: the entries under each caption."""
    verdicts = [statement.verdict for statement in statements]
    standings = Counter(standing(verdict) for verdict in verdicts if not is_ours(verdict))
    (main,) = [verdict for verdict in verdicts if verdict["id"] == _MAIN_THEOREM]
    text = _FRONT.format(
        headline=headline(verdicts),
        main=_MAIN_THEOREM,
        main_says=markdown_prose(main["statement"]),
        main_verdict=main["verdict"],
        main_tightness=main["tightness"],
        outright=standings["proved"],
        pathwise=standings["proved for every path"],
        graph=svg(statements),
    )
    menus = [menu(entries, caption) for caption, entries in sections.items()]
    return paragraphs([WITHOUT_SIDEBAR, text, *menus])


def overview(statements: list[Statement]) -> str:
    """A table of all the statements."""
    lines = ["| No. | Says | Verdict | Standing |", "|---|---|---|---|"]
    for statement in statements:
        verdict = statement.verdict
        says = markdown_prose(verdict["statement"])
        lines.append(f"| {statement.link} | {says} | {verdict['verdict']} | {standing(verdict)} |")
    their_pages = menu(f"{statement.stem}.md" for statement in statements)
    return paragraphs(["# The statements", "\n".join(lines), their_pages])


def index(title: str, names: list[str]) -> str:
    """A list of the other pages in its folder."""
    return paragraphs([f"# {title}", listing(names)])


def table(path: Path, statements: list[Statement]) -> str:
    """One of the build's tables, from its Markdown."""
    parts = [WITHOUT_SIDEBAR, f"# {_table_title(path.stem)}", path.read_text("utf-8")]
    if path.stem == "claims":  # it has each ratio beside its verdict
        for statement in statements:
            reasons = why_above_one(statement.verdict, docs="../../docs")
            parts += [f"**{markdown_text(statement.name)}.** {reason}" for reason in reasons]
    parts.append(f"As [CSV]({path.stem}.csv) or [LaTeX]({path.stem}.tex).")
    return paragraphs(parts)


def _table_title(name: str) -> str:
    numbered = re.sub(r"(?<=\d)_(?=\d)", ".", name)  # theorem_4_6 is Theorem 4.6
    return _TABLE_TITLES.get(name, numbered.replace("_", " ").capitalize())


def code(module: Path) -> str:
    """A page that is in no menu."""
    heading = f"# {markdown_text(module.relative_to(contents.PACKAGE).as_posix())}"
    front_matter = "---\nhide-toc: true\norphan: true\nnosearch: true\n---"
    return paragraphs([front_matter, heading, fenced(module.read_text("utf-8"), "python")])


def reference() -> str:
    """The docstring of every public name, as reStructuredText for autodoc."""
    package = contents.PACKAGE.name
    parts = ["Reference\n========="]
    for module_name in (package, f"{package}.kernels"):
        module = import_module(module_name)
        title = f"``{module_name}``"
        parts += [f"{title}\n{'-' * len(title)}", f".. currentmodule:: {module_name}"]
        for name in module.__all__:
            if name in _TYPE_ALIASES:
                continue
            if isinstance(getattr(module, name), type):
                parts.append(f".. autoclass:: {name}\n   :members:")
            else:
                parts.append(f".. autofunction:: {name}")
    for name in _RETURNED_CLASSES:
        parts.append(f".. autoclass:: {package}.{name}()\n   :members:")
    return paragraphs(parts)


def notebook(path: Path, folder: Path) -> str:
    """An executed notebook, as Markdown. Its pictures are written to the folder."""
    parts = [WITHOUT_SIDEBAR]
    for k, cell in enumerate(json.loads(path.read_text(encoding="utf-8"))["cells"]):
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else fenced(source, "python"))
        for j, output in enumerate(cell.get("outputs", [])):
            parts.append(_output(output, picture=folder / f"{path.stem}-{k}-{j}.png"))
    return paragraphs(parts)


def _output(output: dict[str, Any], picture: Path) -> str:
    """One output of a cell, in its richest form. An image is written to `picture`."""
    forms = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    if "image/png" in forms:
        picture.write_bytes(base64.b64decode(forms["image/png"]))
        return f"![A figure]({picture.name})"
    if "text/markdown" in forms:
        return forms["text/markdown"]
    if "<table" in forms.get("text/html", ""):
        one_line = re.sub(r"\n\s*", " ", forms["text/html"])  # a blank line would end the HTML
        return f'<div class="table-wrapper">{one_line}</div>'
    printed = "".join(output.get("text", ""))
    return fenced(forms.get("text/plain", printed), "text")
