"""Reads the package's source as text, since importing all of it would slow every start."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")  # the fields that hold statements


@cache
def tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), path)


def statements(node: ast.AST) -> Iterator[ast.AST]:
    """The node, and all statements under it. That is a tenth of what `ast.walk` visits."""
    yield node
    for block in _BLOCKS:
        for inner in getattr(node, block, ()):
            yield from statements(inner)


def constant(body: Iterable[ast.AST], name: str) -> str | None:
    """The text that these statements assign to a name."""
    for node in body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Constant):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            if getattr(target, "id", None) == name and node.value.value:
                return str(node.value.value)
    return None


def sources(*paths: Path) -> list[Path]:
    """These files, and every file of the package that they import, however indirectly."""
    found = set(paths)
    waiting = list(paths)
    while waiting:
        new = _imported_files(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


@cache
def _imported_files(path: Path) -> set[Path]:
    """The files of the package that this one imports, with the packages around it."""
    modules = [folder for folder in path.parents if folder.is_relative_to(PACKAGE)]
    for node in statements(tree(path)):
        if isinstance(node, ast.Import):
            modules += [PACKAGE.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = path.parents[node.level - 1] if node.level else PACKAGE.parent
            module = start.joinpath(*(node.module or "").split("."))
            modules.append(module)
            modules += [module / alias.name for alias in node.names]  # if they are modules too
    return {file for module in modules for file in _files_of(module)}


@cache
def _files_of(module: Path) -> list[Path]:
    return [file for file in (module.with_suffix(".py"), module / "__init__.py") if file.is_file()]


@cache
def packages(path: Path) -> set[str]:
    """The top-level names that a file imports, such as "numpy"."""
    names = set()
    for node in statements(tree(path)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    return {name.partition(".")[0] for name in names}


@cache
def first_arguments(path: Path, function: str) -> list[str]:
    """Of each call in a file of a function such as "results.all", with `*` for a computed part."""
    if function.encode() not in path.read_bytes():  # most files are spared the walk
        return []
    calls = [node for node in ast.walk(tree(path)) if isinstance(node, ast.Call) and node.args]
    return [_pattern(call.args[0]) for call in calls if ast.unparse(call.func) == function]


def _pattern(argument: ast.expr) -> str:
    parts = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
    return "".join(str(part.value) if isinstance(part, ast.Constant) else "*" for part in parts)
