"""Indexes of the figures and tables, by the paper's sections."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...typeset import as_markdown as as_markdown_table
from ...typeset import latex_text, markdown_text
from .. import contents
from ..tables import claims
from ..verdicts import Verdict, headline

_PREAMBLE = r"""% Every figure and table. Build it in this folder: pdflatex all.tex, twice.
\documentclass{article}
\usepackage[textwidth=6in,textheight=9in]{geometry}
\usepackage{array,booktabs,graphicx,longtable}
\setlength{\LTcapwidth}{\textwidth}
\begin{document}"""


class _Section(NamedTuple):
    title: str
    captions: dict[str, str]
    """Of its figures, by name."""
    tables: list[str]


def _sections() -> Iterator[_Section]:
    figures = contents.modules("paper/figures")
    tables = contents.listed_tables()
    tables = {"claims": tables["claims"]} | tables  # the verdicts come first
    for key, title in contents.SECTIONS.items():
        own_figures = [name for name, path in figures.items() if contents.section(path) == key]
        own_tables = [name for name, path in tables.items() if contents.section(path) == key]
        captions = {name: contents.caption(figures[name]) for name in own_figures}
        yield _Section(title, captions, own_tables)


def as_markdown() -> str:
    parts = ["# Figures and tables", "The build writes this page, and [all.tex](all.tex) too."]
    for title, captions, tables in _sections():
        parts.append(f"## {title}")
        for name, caption in captions.items():
            parts.append(f"![{name}]({name}.png)")
            parts.append(f"[{name}.pdf]({name}.pdf). {markdown_text(caption)}")
        links = [f"[{name}](../results/tables/{name}.md)" for name in tables]
        parts.append(f"Tables: {', '.join(links)}")
    return "\n\n".join(parts) + "\n"


def statements_page(verdicts: list[Verdict], figures: list[str]) -> str:
    """results/statements.md: these verdicts, and then these figures."""
    caption = contents.caption(Path(claims.__file__))
    parts = [f"# {headline(verdicts)}", as_markdown_table(list(claims.rows_of(verdicts)), caption)]
    for name in figures:
        parts.append(f"![{name}](../figures/{name}.png)")
        parts.append(markdown_text(contents.caption(contents.modules("paper/figures")[name])))
    return "\n\n".join(parts) + "\n"


def as_latex() -> str:
    lines = [_PREAMBLE]
    for title, captions, tables in _sections():
        lines.append(rf"\clearpage\section*{{{latex_text(title)}}}")
        for name, caption in captions.items():
            lines.append(rf"\begin{{figure}}[!htbp]\centering\includegraphics{{{name}.pdf}}")
            lines.append(rf"\caption{{{latex_text(caption)}}}\end{{figure}}")
        lines += [rf"\input{{../results/tables/{name}.tex}}" for name in tables]
    return "\n".join([*lines, r"\end{document}", ""])
