"""Reads names and captions from source as text, since importing it all would slow every start."""

import ast
from collections.abc import Iterable, Iterator
from pathlib import Path

_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")  # the fields that hold statements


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
