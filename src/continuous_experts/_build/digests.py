"""Digests of source files. A job is run again when the digest of something that it used changes."""

import ast
import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from ..paper import contents, syntax
from ..paper.entries import search_path


def of_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def of_text(paths: Iterable[Path]) -> str:
    """For files in which every character counts."""
    each = [(path.name, of_bytes(path.read_bytes())) for path in paths]
    return of_bytes(repr(each).encode())


def of_code(path: Path) -> str:
    """Of a file's syntax tree, so that comments, layout and most docstrings do not count."""
    try:
        tree = syntax.tree(path)
    except SyntaxError:  # only the jobs that import it need fail
        return of_bytes(path.read_bytes())
    for node in syntax.statements(tree):
        # Results and the catalogue quote the docstring of a named algorithm or adversary.
        is_quoted = isinstance(node, ast.ClassDef) and syntax.constant(node.body, "name")
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and not is_quoted:
            node.body = [line for line in node.body if not _is_docstring(line)]
    return of_bytes(ast.dump(tree).encode())


def _is_docstring(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


@cache
def of_users_module(name: str) -> str:
    """Of a user's module, and those of theirs that it imports, however indirectly."""
    texts: dict[str, bytes] = {}
    seen: set[str] = set()
    waiting = [name]
    while waiting:
        module = waiting.pop()
        if not module or module in seen:
            continue
        seen.add(module)
        waiting.append(module.rpartition(".")[0])  # its package
        path = _locate(module)
        in_same_package = module.split(".")[0] == name.split(".")[0]
        if path and (in_same_package or not _is_library(path)):
            texts[module] = path.read_bytes()
            if path.suffix == ".py":
                waiting += _imports(path, module)
    return of_bytes(repr(sorted(texts.items())).encode())


def _locate(module: str) -> Path | None:
    """Without importing it, unless only a finder of its own knows where it is."""
    folders = search_path()
    spec = None
    for part in module.split("."):
        spec = PathFinder.find_spec(part, folders)
        if not spec:
            file = getattr(sys.modules.get(module), "__file__", None)
            return Path(file) if file else None
        folders = [str(Path(folder, part)) for folder in folders]
    return Path(spec.origin) if spec and spec.origin else None


def _is_library(path: Path) -> bool:
    homes = [Path(sys.base_prefix, "lib"), Path(sys.prefix, "lib"), contents.PACKAGE]
    return "site-packages" in path.parts or any(map(path.is_relative_to, homes))


def _imports(path: Path, module: str) -> list[str]:
    """The full name of all that a module imports. Some are not modules, and will not be found."""
    own_name = module.split(".")
    if path.stem == "__init__":
        own_name.append("__init__")
    names = []
    for node in ast.walk(syntax.tree(path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = own_name[: -node.level] if node.level else []
            if node.module:
                base.append(node.module)
            names += [".".join([*base, alias.name]) for alias in node.names]
    return names
