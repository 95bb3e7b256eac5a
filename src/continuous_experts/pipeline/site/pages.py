"""The pages that are not a statement's: the front page, the reference, and the notebooks."""

import base64
import json
import re
from collections import Counter
from importlib import import_module
from pathlib import Path

from ...paper.verdicts import headline, is_ours, standing
from .. import plan
from ..typeset import markdown_text
from .graph import svg
from .statements import Statement, fenced

_FRONT = """# continuous-experts

*Continuous Prediction with Experts' Advice* (Harvey, Liaw and Portella, JMLR 2024) bounds regret
to the top fraction of the experts, for every time and fraction at once, by way of Brownian motion.
This independent companion checks each of its statements. **{headline}** Of the paper's,
[Coq proves](docs/proofs.md) {outright} outright, {pathwise} for every path, and the Gaussian half
of Proposition 5.3. Its bounds are [nearly attained](results/tables/tightness.md), and its slips are
[harmless](docs/errata.md). [Our nested Hedge](docs/nested-hedge.md) closes its open gap, and
[its conjecture on independent experts](docs/independent-experts.md) holds.

{{.doors}}
- [**Readers:** which claims hold](statements/index.md)
- [**Authors:** test your own rule](docs/bench.md)
- [**Forecasters:** combine forecasts](docs/forecasts.md)

{graph}
"""


def contents(entries: list[str], caption: str = "") -> str:
    title = f":caption: {caption}\n" * bool(caption)
    return fenced(f":hidden:\n{title}\n" + "\n".join(entries), "{toctree}")


def front(statements: list[Statement], sections: dict[str, list[str]]) -> str:
    verdicts = [statement.verdict for statement in statements]
    standings = Counter(standing(verdict) for verdict in verdicts if not is_ours(verdict))
    text = _FRONT.format(
        headline=headline(verdicts),
        outright=standings["proved"],
        pathwise=standings["proved for every path"],
        graph=svg(statements),
    )
    menus = [contents(entries, caption) for caption, entries in sections.items()]
    return "\n\n".join(["---\nhide-toc: true\n---", text, *menus])


def overview(statements: list[Statement]) -> str:
    lines = ["# The statements\n", "| No. | Says | Verdict | Standing |", "|---|---|---|---|"]
    for s in statements:
        said = markdown_text(s.verdict["statement"])
        lines.append(f"| {s.link} | {said} | {s.verdict['verdict']} | {standing(s.verdict)} |")
    return "\n".join([*lines, "", contents([f"{s.stem}.md" for s in statements])])


def reference() -> str:
    package, parts = plan.PACKAGE.name, ["Reference\n========="]
    for module in (package, f"{package}.kernels"):
        parts.append(f"``{module}``\n{'-' * (len(module) + 4)}\n\n.. currentmodule:: {module}")
        for name in import_module(module).__all__:
            found = getattr(import_module(module), name)
            if isinstance(found, type) and name not in ("Array", "Matrix"):
                parts.append(f".. autoclass:: {name}\n   :members:")
            elif name not in ("Array", "Matrix"):
                parts.append(f".. autofunction:: {name}")
    for name in ("bench.checking.Report", "bench.comparison.Comparison"):
        parts.append(f".. autoclass:: {package}.{name}()\n   :members:")
    return "\n\n".join(parts) + "\n"


def notebook(path: Path, folder: Path) -> str:
    """As Markdown. Its pictures are written to the folder."""
    parts = []
    for k, cell in enumerate(json.loads(path.read_text(encoding="utf-8"))["cells"]):
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else fenced(source, "python"))
        for j, output in enumerate(cell.get("outputs", [])):
            data = {kind: "".join(text) for kind, text in output.get("data", {}).items()}
            if "image/png" in data:
                (folder / f"{path.stem}-{k}-{j}.png").write_bytes(
                    base64.b64decode(data["image/png"])
                )
                parts.append(f"![A figure]({path.stem}-{k}-{j}.png)")
            elif "text/markdown" in data:
                parts.append(data["text/markdown"])
            elif "<table" in data.get("text/html", ""):
                table = re.sub(r"\n\s*", " ", data["text/html"])
                parts.append(f'<div class="table-wrapper">{table}</div>')
            else:
                parts.append(
                    fenced(data.get("text/plain", "".join(output.get("text", ""))), "text")
                )
    return "\n\n".join(parts) + "\n"
