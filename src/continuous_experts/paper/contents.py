"""What the build can make: its modules, their names, their sections and their captions."""

import ast
from functools import cache
from pathlib import Path

from .._files import visible_files
from . import syntax

PACKAGE = Path(__file__).parent.parent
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
    return {path.stem: path for path in visible_files(PACKAGE / folder, "[!_]*.py")}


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


@cache
def section(path: Path) -> str:
    """The key in SECTIONS of a figure's or a table's module."""
    key = syntax.constant(syntax.statements(syntax.tree(path)), "SECTION")
    if key is None or key not in SECTIONS:
        raise ValueError(f"{path} must set SECTION to one of: {', '.join(SECTIONS)}")
    return key


@cache
def caption(path: Path) -> str:
    """A module's docstring, on one line. In a raw one, $...$ is LaTeX."""
    from ..typeset.maths import WithLatex  # every job imports this module, and would rerun with it

    tree = syntax.tree(path)
    text = " ".join((ast.get_docstring(tree) or "").split())
    is_raw = text and path.read_bytes().splitlines()[tree.body[0].lineno - 1].startswith(b"r")
    return WithLatex(text) if is_raw else text


def claim_numbers(path: Path) -> list[str]:
    """Of the claims in a module, such as "4.6". One that is computed is given as its source."""
    calls = [node for node in ast.walk(syntax.tree(path)) if isinstance(node, ast.Call)]
    claims = [call for call in calls if ast.unparse(call.func).lower().endswith("claim")]
    return [ast.unparse(call.args[0] if call.args else call).strip("'") for call in claims]


def written() -> list[Path]:
    """What the site takes from the repository as it is."""
    patterns = "README.md", "CITATION.cff", "config/README.md", "docs/*.*", "proofs/*.v"
    return [path for pattern in patterns for path in visible_files(ROOT, pattern)]


def shown_on_site() -> list[Path]:
    """It shows source and docstrings too."""
    patterns = "**/*.py", "**/*.toml", "**/*.css"
    return [*written(), *(path for pattern in patterns for path in visible_files(PACKAGE, pattern))]
