"""One module for each table: `rows(results)`, a SECTION, and a caption as its docstring."""

from typing import Any

Row = dict[str, Any]
