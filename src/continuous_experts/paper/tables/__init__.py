"""One module for each table: `rows(results)`, a SECTION, and a caption as its docstring."""

from typing import Any

Row = dict[str, Any]
"""Cells by their column's title. A cell is text, a number or a truth value; None is a blank."""
