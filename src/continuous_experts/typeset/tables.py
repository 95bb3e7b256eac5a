"""A table as CSV, Markdown or HTML."""

import csv
import html
import io
import re
from collections.abc import Iterable

from .cells import Rows, Table
from .maths import Piece, pieces

_CSV_DIGITS = 7

# CSV

_FORMULA_START = re.compile(r"[=+@]|-(?![\d.e+-]+$)")  # a spreadsheet would run such a cell


def as_csv(rows: Rows, caption: str, label: str = "") -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for line in Table.of(rows, _CSV_DIGITS).cells:
        writer.writerow(f"'{cell}" if _FORMULA_START.match(cell) else cell for cell in line)
    return out.getvalue()


# Markdown


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text.replace("\n", " "))


def markdown_prose(text: str) -> str:
    """With its formulas."""
    return _markdown(pieces(text))


def _markdown(parts: Iterable[Piece]) -> str:
    return "".join(markdown_text(text) if latex is None else f"${latex}$" for text, latex in parts)


def as_markdown(rows: Rows, caption: str, label: str = "") -> str:
    table = Table.of(rows)
    header, *body = (
        list(map(_markdown, line)) for line in table.with_formulas(caption, in_numbers=False)
    )
    alignments = ["--:" if is_numeric else ":--" for is_numeric in table.is_numeric]
    lines = [f"| {' | '.join(line)} |\n" for line in (header, alignments, *body)]
    return f"{markdown_prose(caption)}\n\n" + "".join(lines)


# HTML

_STYLE = "body{font-family:sans-serif}td,th{padding:.3em .7em}tr:nth-child(even){background:#eee}"


def as_html(rows: Rows, caption: str, label: str = "") -> str:
    table = Table.of(rows)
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
