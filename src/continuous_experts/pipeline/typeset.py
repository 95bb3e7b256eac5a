"""A table's rows as CSV, Markdown, LaTeX or HTML. Text stays text in each."""

import csv
import html
import io
import math
import re
from numbers import Integral, Real
from typing import Any

from ..paper.tables import Row

_COMMANDS = r"""α\alpha γ\gamma δ\delta ε\varepsilon η\eta λ\lambda π\pi φ\phi Φ\Phi Σ\Sigma
≤\le ≥\ge ±\pm ×\times −- ∂\partial ∞\infty →\to
√\surd ²^2 ³^3 ⁴^4 ₀_0 ₁_1 ₂_2 ⌈\lceil ⌉\rceil"""
_MATH = {entry[0]: entry[1:] for entry in _COMMANDS.split()} | {char: char for char in "<>|[]*"}
_LATEX = {char: f"${command}$" for char, command in _MATH.items()}
_LATEX |= {char: "\\" + char for char in "&%$#_{}"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"`": r"\textasciigrave{}", "\n": " "}
_PAGE_CHARACTERS, _PAGE_LINES = 95, 42  # about what fits, in \footnotesize


def _text(value: Any, digits: int = 4) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        whole = 10 ** (digits - 1) <= abs(float(value)) < 1e7
        return f"{float(value):.0f}" if whole else f"{float(value) + 0.0:.{digits}g}"
    return str(value)


def _grid(rows: list[Row], digits: int = 4) -> tuple[list[list[str]], list[bool]]:
    """The cells under their header, and which columns hold numbers."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    numeric = [not any(isinstance(row.get(key), str | bool) for row in rows) for key in header]
    return [header, *([_text(row.get(key), digits) for key in header] for row in rows)], numeric


def as_csv(rows: list[Row], caption: str) -> str:
    def inert(cell: str) -> str:  # or a spreadsheet would run it
        return f"'{cell}" if re.match(r"[=+@]|-(?![\d.e+-]+$)", cell) else cell

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(inert, line) for line in _grid(rows, 7)[0])
    return out.getvalue()


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text.replace("\n", " "))


def as_markdown(rows: list[Row], caption: str) -> str:
    cells, numeric = _grid(rows)
    lines = [[markdown_text(cell) for cell in line] for line in cells]
    lines.insert(1, ["--:" if right else ":--" for right in numeric])
    return f"{markdown_text(caption)}\n\n" + "".join(f"| {' | '.join(x)} |\n" for x in lines)


def as_html(rows: list[Row], caption: str) -> str:
    cells, numeric = _grid(rows)
    sides = ["right" if right else "left" for right in numeric]
    body = ""
    for k, line in enumerate(cells):
        tag = "td" if k else "th"
        pairs = zip(line, sides, strict=True)
        body += (
            f"<tr>{''.join(f'<{tag} align={s}>{html.escape(c)}</{tag}>' for c, s in pairs)}</tr>\n"
        )
    style = (
        "body{font-family:sans-serif}td,th{padding:.3em .7em}tr:nth-child(even){background:#eee}"
    )
    return (
        f'<!doctype html><meta charset="utf-8"><title>Table</title><style>{style}</style>\n'
        f"<p>{html.escape(caption)}</p>\n<table cellspacing=0>\n{body}</table>\n"
    )


def latex_text(text: str) -> str:
    return text.translate(str.maketrans(_LATEX))


def _columns(cells: list[list[str]], numeric: list[bool]) -> tuple[str, float]:
    """The column specification, and about how many lines the table takes."""
    natural = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if sum(natural) + 2 * len(natural) <= _PAGE_CHARACTERS:
        return "".join("r" if right else "l" for right in numeric), len(cells)
    # No column is narrower than its longest word. What is left goes to those that would wrap.
    least = [2 + max(map(len, " ".join(column).split())) for column in zip(*cells, strict=True)]
    wanted = [max(min(full + 2, 60) - low, 0.1) for full, low in zip(natural, least, strict=True)]
    share = max(_PAGE_CHARACTERS - sum(least), 0) / sum(wanted)
    widths = [low + share * more for low, more in zip(least, wanted, strict=True)]
    lines = sum(
        max(math.ceil(len(c) / w) for c, w in zip(line, widths, strict=True)) for line in cells
    )
    return "".join(
        rf">{{\ragged{'left' if right else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr {width / sum(widths) - 5e-4:.3f}\linewidth-2\tabcolsep}}"
        for width, right in zip(widths, numeric, strict=True)
    ), lines


def as_latex(rows: list[Row], caption: str) -> str:
    """Needs the packages booktabs and array, and longtable if it runs over a page."""
    cells, numeric = _grid(rows)
    columns, length = _columns(cells, numeric)
    signed = ([re.sub(r"^-(?=\d)", "−", cell) for cell in line] for line in cells)
    head, *body = (" & ".join(map(latex_text, line)) + r" \\" for line in signed)
    title, small = (
        rf"\caption{{{latex_text(caption)}}}",
        r"\footnotesize\setlength{\tabcolsep}{3pt}",
    )
    top = [r"\toprule", head, r"\midrule"]
    if length > _PAGE_LINES:
        start = [rf"\begingroup{small}\begin{{longtable}}{{{columns}}}", title + r" \\"]
        lines = [*start, *top, r"\endfirsthead", *top, r"\endhead", *body, r"\bottomrule"]
        return "\n".join([*lines, r"\end{longtable}\endgroup", ""])
    start = [
        rf"\begin{{table}}[!htbp]\centering{title}\smallskip{small}",
        rf"\begin{{tabular}}{{{columns}}}",
    ]
    return "\n".join([*start, *top, *body, r"\bottomrule", r"\end{tabular}\end{table}", ""])


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex, "html": as_html}
