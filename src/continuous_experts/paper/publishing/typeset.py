"""A table's rows as CSV, Markdown, LaTeX or HTML. Text stays text in each."""

import csv
import html
import io
import math
import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import NamedTuple

Rows = Sequence[Mapping[str, object]]

_SHOWN_DIGITS = 4
_CSV_DIGITS = 7
_LARGEST_IN_FULL = 1e7  # a larger number gets an exponent


class _Table(NamedTuple):
    cells: list[list[str]]
    """By line, with the header first."""
    is_numeric: list[bool]
    """For each column."""


def _table(rows: Rows, digits: int = _SHOWN_DIGITS) -> _Table:
    header = list(dict.fromkeys(key for row in rows for key in row))
    body = [[_text(row.get(key), digits) for key in header] for row in rows]
    is_numeric = [not any(isinstance(row.get(key), str | bool) for row in rows) for key in header]
    return _Table([header, *body], is_numeric)


def _text(value: object, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return ""
    if not isinstance(value, Real) or isinstance(value, Integral):
        return str(value)
    number = float(value) + 0.0  # adding 0 turns -0 into 0
    if math.isnan(number):
        return ""
    if 10 ** (digits - 1) <= abs(number) < _LARGEST_IN_FULL:
        return f"{number:.0f}"
    return f"{number:.{digits}g}"


# CSV

_FORMULA_START = re.compile(r"[=+@]|-(?![\d.e+-]+$)")  # a spreadsheet would run such a cell


def as_csv(rows: Rows, caption: str) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for line in _table(rows, _CSV_DIGITS).cells:
        writer.writerow(f"'{cell}" if _FORMULA_START.match(cell) else cell for cell in line)
    return out.getvalue()


# Markdown


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text.replace("\n", " "))


def as_markdown(rows: Rows, caption: str) -> str:
    table = _table(rows)
    header, *body = ([markdown_text(cell) for cell in line] for line in table.cells)
    alignments = ["--:" if is_numeric else ":--" for is_numeric in table.is_numeric]
    lines = [f"| {' | '.join(line)} |\n" for line in (header, alignments, *body)]
    return f"{markdown_text(caption)}\n\n" + "".join(lines)


# HTML

_STYLE = "body{font-family:sans-serif}td,th{padding:.3em .7em}tr:nth-child(even){background:#eee}"


def as_html(rows: Rows, caption: str) -> str:
    table = _table(rows)
    alignments = ["right" if is_numeric else "left" for is_numeric in table.is_numeric]

    def row(line: list[str], tag: str) -> str:
        pairs = zip(line, alignments, strict=True)
        cells = [f"<{tag} align={align}>{html.escape(cell)}</{tag}>" for cell, align in pairs]
        return f"<tr>{''.join(cells)}</tr>\n"

    header, *body = table.cells
    lines = row(header, "th") + "".join(row(line, "td") for line in body)
    return (
        f'<!doctype html><meta charset="utf-8"><title>Table</title><style>{_STYLE}</style>\n'
        f"<p>{html.escape(caption)}</p>\n<table cellspacing=0>\n{lines}</table>\n"
    )


# LaTeX

# Each word is a character, and then what stands for it in mathematics.
_SYMBOLS = r"""α\alpha γ\gamma δ\delta ε\varepsilon η\eta λ\lambda π\pi φ\phi Φ\Phi Σ\Sigma
≤\le ≥\ge ±\pm ×\times −- ∂\partial ∞\infty →\to
√\surd ²^2 ³^3 ⁴^4 ₀_0 ₁_1 ₂_2 ⌈\lceil ⌉\rceil"""
_ESCAPES = str.maketrans(
    {
        **{word[0]: f"${word[1:]}$" for word in _SYMBOLS.split()},
        **{character: f"${character}$" for character in "<>|[]*"},
        **{character: f"\\{character}" for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "\n": " ",
    }
)
_SMALL = r"\footnotesize\setlength{\tabcolsep}{3pt}"

# About what fits at that size.
_PAGE_CHARACTERS = 95
_PAGE_LINES = 42
_PADDING = 2  # characters, between two columns
_WIDEST_COLUMN = 60
_LEAST_CLAIM = 0.1  # characters; it shares out the room even if no column would wrap
_ROUNDING = 5e-4  # taken from each column's share of the line, so that they never add up to more


def latex_text(text: str) -> str:
    return text.translate(_ESCAPES)


def as_latex(rows: Rows, caption: str) -> str:
    """Needs the packages booktabs and array, and longtable if it runs over a page."""
    table = _table(rows)
    columns, length = _latex_columns(table)
    header, *body = map(_latex_line, table.cells)
    title = rf"\caption{{{latex_text(caption)}}}"
    top = [r"\toprule", header, r"\midrule"]
    if length > _PAGE_LINES:
        lines = [
            rf"\begingroup{_SMALL}\begin{{longtable}}{{{columns}}}",
            title + r" \\",
            *top,
            r"\endfirsthead",
            *top,
            r"\endhead",
            *body,
            r"\bottomrule",
            r"\end{longtable}\endgroup",
        ]
    else:
        lines = [
            rf"\begin{{table}}[!htbp]\centering{title}\smallskip{_SMALL}",
            rf"\begin{{tabular}}{{{columns}}}",
            *top,
            *body,
            r"\bottomrule",
            r"\end{tabular}\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _latex_line(cells: list[str]) -> str:
    with_minus_signs = [re.sub(r"^-(?=\d)", "−", cell) for cell in cells]
    return " & ".join(map(latex_text, with_minus_signs)) + r" \\"


def _latex_columns(table: _Table) -> tuple[str, int]:
    """The column specification, and about how many lines the table takes."""
    columns = list(zip(*table.cells, strict=True))
    unwrapped = [_PADDING + max(map(len, column)) for column in columns]
    if sum(unwrapped) <= _PAGE_CHARACTERS:
        letters = ["r" if is_numeric else "l" for is_numeric in table.is_numeric]
        return "".join(letters), len(table.cells)

    # No column is narrower than its longest word. What is left goes to those that would wrap.
    least = [_PADDING + max(map(len, " ".join(column).split())) for column in columns]
    claims = [
        max(min(full, _WIDEST_COLUMN) - narrowest, _LEAST_CLAIM)
        for full, narrowest in zip(unwrapped, least, strict=True)
    ]
    granted = max(_PAGE_CHARACTERS - sum(least), 0) / sum(claims)
    widths = [narrowest + granted * claim for narrowest, claim in zip(least, claims, strict=True)]

    specification = ""
    for width, is_numeric in zip(widths, table.is_numeric, strict=True):
        ragged = "left" if is_numeric else "right"
        share = width / sum(widths) - _ROUNDING
        specification += rf">{{\ragged{ragged}\arraybackslash}}"
        specification += rf"p{{\dimexpr {share:.3f}\linewidth-2\tabcolsep}}"
    length = 0
    for line in table.cells:
        pairs = zip(line, widths, strict=True)
        length += max(math.ceil(len(cell) / width) for cell, width in pairs)
    return specification, length


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex, "html": as_html}
