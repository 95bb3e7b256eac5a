"""Indexes of the figures and tables, by the paper's sections."""

from collections.abc import Iterator

from . import plan
from .typeset import latex_text, markdown_text

_PREAMBLE = r"""% Every figure and table. Build it in this folder: pdflatex all.tex, twice.
\documentclass{article}
\usepackage[textwidth=6in,textheight=9in]{geometry}
\usepackage{array,booktabs,graphicx,longtable}
\setlength{\LTcapwidth}{\textwidth}
\begin{document}"""


def _sections() -> Iterator[tuple[str, dict[str, str], list[str]]]:
    """Each title, with its figures' captions and its tables' names."""
    figures, tables = plan.modules("paper/figures"), plan.listed_tables()
    tables = {"claims": tables["claims"]} | tables  # the verdicts come first
    for key, title in plan.SECTIONS.items():
        captions = {name: plan.caption(p) for name, p in figures.items() if plan.section(p) == key}
        yield title, captions, [name for name, p in tables.items() if plan.section(p) == key]


def as_markdown() -> str:
    parts = ["# Figures and tables", "The build writes this page, and [all.tex](all.tex) too."]
    for title, captions, tables in _sections():
        parts.append(f"## {title}")
        for name, caption in captions.items():
            parts += [
                f"![{name}]({name}.png)",
                f"[{name}.pdf]({name}.pdf). {markdown_text(caption)}",
            ]
        parts.append(
            "Tables: " + ", ".join(f"[{name}](../results/tables/{name}.md)" for name in tables)
        )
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
