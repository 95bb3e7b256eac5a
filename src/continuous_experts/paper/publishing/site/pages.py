"""The pages that are not a statement's: the front page, the reference, tables and notebooks."""

import base64
import json
import re
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any

from ....typeset import markdown_text
from ... import contents
from ...verdicts import headline, is_ours, standing
from .graph import svg
from .markup import WITHOUT_SIDEBAR, fenced, listing, menu, paragraphs
from .statements import Statement

_FRONT = """# continuous-experts

*Continuous Prediction with Experts' Advice* (Harvey, Liaw and Portella, JMLR 2024) bounds regret
to the top fraction of the experts, for every time and fraction at once, by way of Brownian motion.
This independent companion checks each of its statements. **{headline}** Of the paper's,
[Coq proves](docs/proofs.md) {outright} outright, {pathwise} for every path, and the Gaussian half
of Proposition 5.3. Its bounds are [nearly attained](results/tables/tightness.md), and its slips are
[harmless](docs/errata.md). [Our ladder rule](docs/ladder.md) settles its open constant at
√2. [Its conjecture on independent experts](docs/independent-experts.md) holds, though
our constants are far too large for practice.

{{.doors}}
- [**Readers:** which claims hold](statements/index.md)
- [**Authors:** test your own rule](docs/bench.md)
- [**Forecasters:** combine forecasts](docs/forecasts.md)

{graph}
"""

EXPLORER = """# The explorer

<p><a href="explorer.html">Open it on a page of its own.</a></p>
<iframe src="explorer.html" title="The explorer" style="width:100%;height:75em;border:0"></iframe>
"""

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
    text = _FRONT.format(
        headline=headline(verdicts),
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
        says = markdown_text(verdict["statement"])
        lines.append(f"| {statement.link} | {says} | {verdict['verdict']} | {standing(verdict)} |")
    their_pages = menu(f"{statement.stem}.md" for statement in statements)
    return paragraphs(["# The statements", "\n".join(lines), their_pages])


def index(title: str, names: list[str]) -> str:
    """A list of the other pages in its folder."""
    return paragraphs([f"# {title}", listing(names)])


def table(path: Path) -> str:
    """One of the build's tables, from its Markdown."""
    title = path.stem.replace("_", " ").capitalize()
    other_formats = f"As [CSV]({path.stem}.csv) or [LaTeX]({path.stem}.tex)."
    return paragraphs([WITHOUT_SIDEBAR, f"# {title}", path.read_text("utf-8"), other_formats])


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
