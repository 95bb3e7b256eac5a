"""Tables and captions as CSV, Markdown, HTML and LaTeX. A user's text stays text in each.

maths   finds the formulas in a line of text, and writes them in LaTeX
cells   a table's rows as text
tables  as CSV, Markdown and HTML
latex   as LaTeX, for pdflatex; `characters` spells out what that cannot read
names   what the field calls each built-in rule and game
"""

from .characters import latex_text
from .latex import as_latex, latex_prose
from .tables import as_csv, as_html, as_markdown, markdown_prose, markdown_text

FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex, "html": as_html}

__all__ = [
    "FORMATS",
    "as_csv",
    "as_html",
    "as_latex",
    "as_markdown",
    "latex_prose",
    "latex_text",
    "markdown_prose",
    "markdown_text",
]
