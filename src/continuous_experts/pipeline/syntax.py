"""Reads the package's source as text, since importing all of it would slow every start."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).parent.parent


class Call(NamedTuple):
    function: str
    """As it is written, such as "results.all"."""
    pattern: str
    """Its first argument, with `*` for any part that is computed."""


@cache
def tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), path)


@cache
def nodes(path: Path) -> list[ast.AST]:
    return list(ast.walk(tree(path)))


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
    for node in nodes(path):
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
    for node in nodes(path):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    return {name.partition(".")[0] for name in names}


@cache
def calls(path: Path) -> list[Call]:
    """Each call in a file of `function(...)` or `name.function(...)`, with an argument."""
    found = []
    for node in nodes(path):
        if isinstance(node, ast.Call) and node.args:
            function = node.func
            if isinstance(function, ast.Name):
                found.append(Call(function.id, _pattern(node.args[0])))
            elif isinstance(function, ast.Attribute) and isinstance(function.value, ast.Name):
                found.append(Call(f"{function.value.id}.{function.attr}", _pattern(node.args[0])))
    return found


def _pattern(argument: ast.expr) -> str:
    parts = argument.values if isinstance(argument, ast.JoinedStr) else [argument]
    return "".join(str(part.value) if isinstance(part, ast.Constant) else "*" for part in parts)
