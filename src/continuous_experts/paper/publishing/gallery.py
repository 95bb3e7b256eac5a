"""Indexes of the figures and tables: the paper's own few, and then the supplements."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...typeset import as_markdown as as_markdown_table
from ...typeset import latex_prose, latex_text, markdown_prose
from ...typeset.latex import FOR_USERS_LATEX, PACKAGES, safe_label
from .. import contents
from ..tables import claims
from ..verdicts import Verdict, headline

_LEADING = (
    *("overview", "one_game"),
    *("theorem_3_4", "theorem_4_5", "theorem_4_6", "theorem_5_2"),
    *("figure_1", "figure_2"),
)
_NAMES = (
    "Section 4's rule is the hypergeometric rule of Theorems 4.5 and 4.6. "
    "Section 5's is the same, but unhalved."
)
_PREAMBLE = rf"""% Every figure and table. Build it in this folder: pdflatex all.tex
\documentclass{{article}}
\usepackage[textwidth=6in,textheight=9in]{{geometry}}
\usepackage{{{FOR_USERS_LATEX},{PACKAGES}}}
\newcommand{{\fitted}}[1]{{\sbox0{{\includegraphics{{#1}}}}%
  \ifdim\wd0>\linewidth\sbox0{{\resizebox{{\linewidth}}{{!}}{{\usebox0}}}}\fi
  \ifdim\ht0>7.5in\resizebox{{!}}{{7.5in}}{{\usebox0}}\else\usebox0\fi}}
\setlength{{\emergencystretch}}{{3em}}
\begin{{document}}"""


class _Section(NamedTuple):
    title: str
    figures: list[str]
    tables: list[str]


def _sections() -> Iterator[_Section]:
    figures = contents.modules("paper/figures")
    tables = contents.listed_tables()
    leading = [name for name in _LEADING if name in figures]
    figures = {name: path for name, path in figures.items() if name not in leading}
    del tables["claims"]
    yield _Section("The paper's results", leading, ["claims"])

    supplements: dict[str, tuple[str, ...]] = {}
    supplements["Supplement: The checks in detail"] = contents.OF_THE_PAPER
    for key, title in contents.SECTIONS.items():
        if key not in contents.OF_THE_PAPER:
            supplements[title] = (key,)
    for title, keys in supplements.items():
        yield _Section(title, _in_sections(figures, keys), _in_sections(tables, keys))


def _in_sections(modules: dict[str, Path], keys: tuple[str, ...]) -> list[str]:
    return [name for key in keys for name in modules if contents.section(modules[name]) == key]


def figure_entry(name: str, folder: str = "../figures/") -> str:
    """As Markdown, for a page one folder deep: the picture, its caption, and how it was made."""
    module = contents.modules("paper/figures")[name]
    code = module.relative_to(contents.ROOT).as_posix()
    links = [f"[PDF]({folder}{name}.pdf)", f"[code](../{code})"]
    if name in contents.listed_tables():
        links.append(f"[table](../results/tables/{name}.md)")
    parts = [
        f"![{name}]({folder}{name}.png)",
        markdown_prose(contents.caption(module)),
        f"{', '.join(links)}. Redraw it with `snakemake figures/{name}.pdf`.",
    ]
    return "\n\n".join(parts)


def as_markdown() -> str:
    parts = ["# Figures and tables", f"The build writes this page and [all.tex](all.tex). {_NAMES}"]
    for title, figures, tables in _sections():
        parts.append(f"## {title}")
        parts += [figure_entry(name, folder="") for name in figures]
        links = [f"[{name}](../results/tables/{name}.md)" for name in tables]
        parts.append(f"Tables: {', '.join(links)}")
    return "\n\n".join(parts) + "\n"


def statements_page(verdicts: list[Verdict], figures: list[str]) -> str:
    """results/statements.md: these verdicts, and then these figures."""
    caption = contents.caption(Path(claims.__file__))
    parts = [f"# {headline(verdicts)}", as_markdown_table(list(claims.rows_of(verdicts)), caption)]
    in_order = [name for section in _sections() for name in section.figures if name in figures]
    parts += [figure_entry(name) for name in in_order]
    return "\n\n".join(parts) + "\n"


def as_latex() -> str:
    modules = contents.modules("paper/figures")
    lines = [_PREAMBLE, rf"\noindent {_NAMES}"]
    for title, figures, tables in _sections():
        lines.append(rf"\section*{{{latex_text(title)}}}")
        for name in figures:
            caption = latex_prose(contents.caption(modules[name]))
            lines.append(rf"\begin{{figure}}[!htbp]\centering\fitted{{{name}.pdf}}")
            lines.append(rf"\caption{{{caption}}}\label{{fig:{safe_label(name)}}}\end{{figure}}")
        lines += [rf"\input{{../results/tables/{name}.tex}}" for name in tables]
        lines.append(r"\clearpage")
    return "\n".join([*lines, r"\end{document}", ""])
