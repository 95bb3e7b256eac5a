"""What the build can make, and which results each job reads, from the source as text."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ..paper.results import matches
from . import syntax

PACKAGE = syntax.PACKAGE
ROOT = PACKAGE.parents[1]
SECTIONS = {
    "verdicts": "All statements",
    "3": "Section 3: Continuous MWU",
    "4": "Section 4: Quantile regret",
    "5": "Section 5: Independent experts",
    "6": "Section 6: Correlated experts",
    # The report sorts its sections by title, and the paper's must come first.
    "rivals": "Supplement A (ours): Rivals",
    "open": "Supplement B (ours): Open questions",
    "forecasts": "Supplement C (ours): Real forecasts",
}
OF_THE_PAPER = ("verdicts", "3", "4", "5", "6")


def modules(folder: str) -> dict[str, Path]:
    """The public modules in a folder of the package, by name."""
    return {path.stem: path for path in sorted((PACKAGE / folder).glob("[!_]*.py"))}


def listed_tables() -> dict[str, Path]:
    """All but `measured`, which is built on request: it is long, and its figure shows it."""
    return {name: path for name, path in modules("paper/tables").items() if name != "measured"}


@cache
def built_in(folder: str) -> list[str]:
    """The names of the algorithms, or of the adversaries and covariance processes."""
    trees = [syntax.tree(path) for path in modules(folder).values()]
    nodes = [node for tree in trees for node in syntax.statements(tree)]
    names = [syntax.constant(node.body, "name") for node in nodes if isinstance(node, ast.ClassDef)]
    return sorted(filter(None, names))


def section(path: Path) -> str:
    """The key in SECTIONS of a figure's or a table's module."""
    key = syntax.constant(syntax.statements(syntax.tree(path)), "SECTION")
    if key is None:
        raise ValueError(f"{path} must set SECTION to one of: {', '.join(SECTIONS)}")
    return key


def caption(path: Path) -> str:
    """A module's docstring, on one line."""
    return " ".join((ast.get_docstring(syntax.tree(path)) or "").split())


def library() -> list[Path]:
    """The files that `import continuous_experts` can reach."""
    elsewhere = {"paper", "pipeline", "__pycache__"}
    files = sorted(PACKAGE.rglob("*.py"))
    return [path for path in files if path.relative_to(PACKAGE).parts[0] not in elsewhere]


def written() -> list[Path]:
    """What the site takes from the repository as it is."""
    patterns = "README.md", "CITATION.cff", "config/README.md", "docs/*.*", "proofs/*.v"
    return [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def shown_on_site() -> list[Path]:
    """It shows source and docstrings too."""
    source = (path for kind in ("py", "toml", "css") for path in sorted(PACKAGE.rglob(f"*.{kind}")))
    return [*written(), *(path for path in source if "__pycache__" not in path.parts)]


def mentions(path: Path, function: str) -> list[str]:
    """The patterns passed to `function` in a file, and in what it imports."""
    found = [syntax.first_arguments(source, function) for source in syntax.sources(path)]
    return sorted({pattern for patterns in found for pattern in patterns})


def needs(path: Path, planned: Iterable[str]) -> list[str]:
    """Those of the planned result files that a module reads."""
    patterns = mentions(path, "results.all") + mentions(path, "results.one")
    return [file for file in planned if any(matches(file, pattern) for pattern in patterns)]
