"""What the build can make, and which results each job reads, from the source as text."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..paper.results import matches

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


@cache
def _nodes(path: Path) -> list[ast.AST]:
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"), path)))


def modules(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((PACKAGE / folder).glob("[!_]*.py"))}


def listed_tables() -> dict[str, Path]:
    """All but `measured`, which is built on request: it is long, and its figure shows it."""
    return {name: path for name, path in modules("paper/tables").items() if name != "measured"}


def _constants(nodes: Iterable[ast.AST], name: str) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Constant):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            if getattr(target, "id", None) == name and node.value.value:
                yield str(node.value.value)


def registered_name(cls: ast.ClassDef) -> str | None:
    """The `name` that a class sets, as an algorithm or an adversary does."""
    return next(_constants(cls.body, "name"), None)


@cache
def built_in(folder: str) -> list[str]:
    """The names of the algorithms, or of the adversaries and covariance processes."""
    nodes = [node for path in modules(folder).values() for node in _nodes(path)]
    names = [registered_name(node) for node in nodes if isinstance(node, ast.ClassDef)]
    return sorted(filter(None, names))


def section(path: Path) -> str:
    return next(_constants(_nodes(path), "SECTION"))


def caption(path: Path) -> str:
    return " ".join((ast.get_docstring(_nodes(path)[0]) or "").split())  # type: ignore[arg-type]


@cache
def _imports(path: Path) -> set[Path]:
    """The files of the package that this one imports."""
    packages = [folder for folder in path.parents if folder.is_relative_to(PACKAGE)]
    candidates = list(packages)
    for node in _nodes(path):
        if isinstance(node, ast.Import):
            candidates += [PACKAGE.parent.joinpath(*one.name.split(".")) for one in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = path.parents[node.level - 1] if node.level else PACKAGE.parent
            module = start.joinpath(*(node.module or "").split("."))
            candidates += [module, *(module / one.name for one in node.names)]
    files = {file for one in candidates for file in (one.with_suffix(".py"), one / "__init__.py")}
    return {file for file in files if file.is_file()}


def sources(*paths: Path) -> list[Path]:
    """These files, and every file of the package that they import, however indirectly."""
    found, waiting = set(paths), list(paths)
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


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


@cache
def packages(path: Path) -> set[str]:
    """The top-level names that a file imports."""
    names = set()
    for node in _nodes(path):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    return {name.partition(".")[0] for name in names}


@cache
def _calls(path: Path) -> list[tuple[str, str]]:
    """Each function called, with its first argument as a pattern: `*` for any part computed."""
    calls = []
    for node in _nodes(path):
        if isinstance(node, ast.Call) and node.args:
            parts = getattr(node.args[0], "values", node.args[:1])
            pattern = "".join(str(p.value) if isinstance(p, ast.Constant) else "*" for p in parts)
            calls.append((ast.unparse(node.func), pattern))
    return calls


def mentions(path: Path, function: str) -> list[str]:
    """The patterns passed to `function` in a file, and in what it imports."""
    calls = (call for source in sources(path) for call in _calls(source))
    return sorted({pattern for name, pattern in calls if name == function})


def needs(path: Path, planned: Iterable[str]) -> list[str]:
    """Those of the planned result files that a module reads."""
    patterns = mentions(path, "results.all") + mentions(path, "results.one")
    return [file for file in planned if any(matches(file, pattern) for pattern in patterns)]


_START = 10  # minutes, to load and compile on a slow file system


class Cost(NamedTuple):
    megabytes: int
    minutes: int


def cost(settings: dict[str, Any] | list[dict[str, Any]]) -> Cost:
    """For the slowest compiled rule, at 20 ns an expert and 1 µs a step. A bare size stands for
    three groups of experts."""
    if isinstance(settings, list):
        parts = [cost(part) for part in settings]
        minutes = _START + sum(part.minutes - _START for part in parts)
        return Cost(max(part.megabytes for part in parts), minutes)
    sizes = [
        size if isinstance(size, dict) else {"n": 3, "paths": settings.get("paths", 1)}
        for size in settings.get("sizes", [])
    ]
    length = settings.get("rounds") or settings.get("steps", 0)
    length = sum(length) if isinstance(length, list) else length
    repeats = 4 * len(settings["covariances"]) if "covariances" in settings else 1
    seconds = repeats * length * sum(s["paths"] * (2e-8 * s["n"] + 1e-6) for s in sizes)
    widest = max((size["n"] for size in sizes), default=0)
    return Cost(
        1000 + (400 * widest + 20_000 * sum(s["paths"] for s in sizes)) // 10**6,
        _START + int(seconds / 60),
    )
