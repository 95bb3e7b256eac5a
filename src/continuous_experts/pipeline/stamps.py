"""Stands in for each source file with a digest of it, which is what a job takes as its input.

Then a comment reruns nothing, and neither does moving the checkout.
"""

import ast
import hashlib
import sys
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from ..paper.results import write_text
from . import plan
from .entries import search_path

_FOLDER, _ROOT = Path("results/.code"), plan.ROOT
_DOCUMENTED = ast.Module | ast.ClassDef | ast.FunctionDef


def _meaning(path: Path) -> bytes:
    """Its syntax tree, without comments, docstrings or layout."""
    tree = ast.parse(path.read_bytes(), path)
    for node in ast.walk(tree):
        if isinstance(node, _DOCUMENTED):
            node.body = [line for line in node.body if not _is_text(line)]
    return ast.dump(tree).encode()


def _is_text(line: ast.stmt) -> bool:
    return isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)


def _write(name: str, content: bytes) -> str:
    stamp, digest = _FOLDER / f"{name}.sha256", hashlib.sha256(content).hexdigest()
    if not stamp.is_file() or stamp.read_text() != digest:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        write_text(digest, stamp)
    return str(stamp)


@cache
def of_code(path: Path) -> str:
    return _write(str(path.resolve().relative_to(_ROOT.resolve())), _meaning(path))


@cache
def of_text(path: Path) -> str:
    """For a file in which every character counts."""
    return _write(f"text/{path.resolve().relative_to(_ROOT.resolve())}", path.read_bytes())


@cache
def of_module(name: str) -> str:
    """One stamp for a user's module, and those of theirs that it imports, however indirectly."""
    found: dict[str, bytes] = {}
    waiting = [name]
    while waiting:
        module = waiting.pop()
        if module in found:
            continue
        path, found[module] = _locate(module), b""
        waiting += [module.rpartition(".")[0]] * ("." in module)
        if path and (module.split(".")[0] == name.split(".")[0] or not _is_library(path)):
            found[module] = path.read_bytes()
            waiting += _imports(path, module) if path.suffix == ".py" else []
    return _write(f"own/{name}", repr(sorted(filter(lambda x: x[1], found.items()))).encode())


def _locate(module: str) -> Path | None:
    """Without importing it, unless only a finder of its own knows where it is."""
    folders, spec = search_path(), None
    for part in module.split("."):
        if not (spec := PathFinder.find_spec(part, folders)):
            file = getattr(sys.modules.get(module), "__file__", None)
            return Path(file) if file else None
        folders = [str(Path(folder, part)) for folder in folders]
    return Path(spec.origin) if spec and spec.origin else None


def _is_library(path: Path) -> bool:
    homes = [Path(sys.base_prefix, "lib"), Path(sys.prefix, "lib"), plan.PACKAGE]
    return "site-packages" in path.parts or any(map(path.is_relative_to, homes))


def _imports(path: Path, module: str) -> list[str]:
    package = module.split(".") + ["__init__"] * (path.stem == "__init__")
    names = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parts = package[: -node.level] if node.level else []
            base = [*parts, *filter(None, [node.module])]
            names += [".".join([*base, alias.name]) for alias in node.names]
    return names
