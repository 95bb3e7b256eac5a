"""A table as LaTeX, which fits any page.

Its columns are laid out for a text width of six inches, from an estimate of each word's width. If
the page is narrower, or the words are too many, TeX scales it down. A long one is several floats.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .cells import Rows, Table
from .characters import as_typed, latex_text, spelt
from .maths import Piece, WithLatex, pieces

PACKAGES = "array,booktabs,graphicx"
FOR_USERS_LATEX = "amsmath,amssymb"

# In ems of the table's small type.
_PAGE = 51.0
_NARROW = 27.0  # one column of a page that has two
_PADDING = 1.0  # between two columns
_LONGEST_WORD = 9.0  # a longer one may break anywhere
_LONGEST_FORMULA = 20  # characters; a longer one may break
_SHORT_CELL = 11.0  # a column of such cells wraps only its title
_WIDEST_COLUMN = 30.0

_NUMBER = re.compile(r"[\d,.]{,20} ?")  # is never broken

_PAGE_LINES = 54
_CAPTION_LINE = 45  # characters of a caption take as much room as one line of the table
_SHRINK = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi"


class Cell(NamedTuple):
    latex: str
    words: list[float]
    """The widths of its parts that cannot break."""

    @classmethod
    def of(cls, parts: Iterable[Piece]) -> "Cell":
        words = [word for part in parts for word in _words(part)]
        widths = [0.0]
        for latex, width in words:
            widths[-1] += width
            if latex.endswith((" ", "-", r"\allowbreak{}")) or not latex:
                widths.append(0.0)
        return cls("".join(latex for latex, _ in words), widths)

    def padded(self, room: str) -> "Cell":
        """With as much space after it as that text would take."""
        if not room:
            return self
        return Cell(rf"{self.latex}\phantom{{{room}}}", [sum(self.words) + sum(map(_width, room))])

    def lines(self, width: float) -> int:
        count, used = 1, 0.0
        for word in self.words:
            count, used = (count + 1, word) if used + word > width + 1e-9 else (count, used + word)
        return count


def _words(piece: Piece) -> Iterator[tuple[str, float]]:
    """As LaTeX, and with their widths. Of a formula's parts, only the last has its LaTeX."""
    if piece.latex is not None:
        parts = _unbreakable_parts(piece.text)
        *earlier, last = (sum(_width(character) + 0.06 for character in part) for part in parts)
        yield from (("", width) for width in earlier)
        yield f"${piece.latex}$", last
        return
    for word in re.findall(r"[^\s-]*[\s-]+|[^\s-]+", piece.text):
        characters = as_typed(word)
        widths = [4.8 if "[U+" in spelt(one) else _width(one) for one in characters]
        if sum(widths) <= _LONGEST_WORD or _NUMBER.fullmatch(word):
            yield latex_text(word), sum(widths)
        else:
            breakable = (spelt(one) + r"\allowbreak{}" for one in characters)
            yield from zip(breakable, widths, strict=True)


def _unbreakable_parts(formula: str) -> list[str]:
    """TeX may break a formula after an operator that is under no root. A short one stays whole."""
    parts = [""]
    for word in formula.split():
        parts[-1] += f"{word} "
        is_outside = parts[-1].count("(") == parts[-1].count(")")
        if word in "=≤≥+" and is_outside and len(formula) > _LONGEST_FORMULA:
            parts.append("")
    return parts


def _width(character: str) -> float:
    """At least that of Computer Modern."""
    if character in " .,:;'!()[]|ijlft-":
        return 0.42
    if character in "mwMW%@—…" or not character.isascii():
        return 1.1 if character in "MW—…" else 0.9
    return 0.6 if character.islower() else 0.54 if character.isdigit() else 0.86


def latex_prose(text: str) -> str:
    """With its formulas."""
    return Cell.of(pieces(text)).latex


def as_latex(rows: Rows, caption: str, label: str = "table") -> str:
    table = Table.of(rows).with_printed_names()
    cells = [
        [Cell.of(cell) for cell in line] for line in table.with_formulas(caption, in_numbers=True)
    ]
    for k, is_numeric in enumerate(table.is_numeric):
        if is_numeric:
            rooms = _room_after([line[k] for line in table.cells[1:]])
            for line, room in zip(cells[1:], rooms, strict=True):
                line[k] = line[k].padded(room)
    packages = f"{FOR_USERS_LATEX},{PACKAGES}" if isinstance(caption, WithLatex) else PACKAGES
    return floats(cells, table.is_numeric, latex_prose(caption), label, packages)


def _room_after(numbers: list[str]) -> list[str]:
    """What each lacks, such as ".00", for the decimal points to line up."""
    if re.search("[a-z]", "".join(numbers)):  # an exponent, or inf
        return [""] * len(numbers)
    decimals = ["".join(number.partition(".")[1:]) for number in numbers]
    most = max(map(len, decimals))
    return [".".ljust(most, "0")[len(own) : most] for own in decimals]


def floats(
    cells: list[list[Cell]],
    is_numeric: list[bool],
    caption: str,
    label: str,
    packages: str = PACKAGES,
) -> str:
    """The first line of `cells` is the header. The `caption` is LaTeX."""
    unwrapped = [max(sum(cell.words) for cell in column) for column in zip(*cells, strict=True)]
    widths = _column_widths(cells, unwrapped)
    columns = ""
    for width, full, on_the_right in zip(widths, unwrapped, is_numeric, strict=True):
        if width >= full:
            columns += "r" if on_the_right else "l"
        else:
            ragged = "left" if on_the_right else "right"
            columns += rf">{{\ragged{ragged}\arraybackslash}}p{{{width + 0.05:.1f}em}}"
    kind = "table*" if sum(widths) + _PADDING * len(widths) > _NARROW else "table"

    header, *body = cells
    lines = [rf"% Needs \usepackage{{{packages}}}"]
    title = rf"\caption{{{caption}}}\label{{tab:{safe_label(label)}}}"
    for page in _pages(body, widths, taken=len(caption) // _CAPTION_LINE):
        lines += [
            rf"\begin{{{kind}}}[!htbp]\centering{title}\smallskip",
            r"\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\sbox0{{\begin{{tabular}}{{{columns or 'l'}}}",
            *(r"\toprule", _line(header), r"\midrule"),
            *map(_line, page),
            rf"\bottomrule\end{{tabular}}}}{_SHRINK}",
            rf"\end{{{kind}}}",
        ]
        title = r"\addtocounter{table}{-1}\caption[]{Continued.}"
    return "\n".join(lines) + "\n"


def safe_label(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.:-]", lambda unsafe: f"{ord(unsafe[0]):x}", name)


def _line(cells: list[Cell]) -> str:
    return " & ".join(cell.latex for cell in cells) + r" \\"


def _column_widths(cells: list[list[Cell]], unwrapped: list[float]) -> list[float]:
    """No column is narrower than its longest word. What is left goes to those that would wrap."""
    room = _PAGE - _PADDING * len(unwrapped)
    if sum(unwrapped) <= room:
        return unwrapped
    least = [_least_width(column) for column in zip(*cells, strict=True)]
    wanted = [
        max(min(full, _WIDEST_COLUMN) - word, 0)
        for full, word in zip(unwrapped, least, strict=True)
    ]
    granted = min(max(room - sum(least), 0) / (sum(wanted) or 1), 1)
    return [word + granted * more for word, more in zip(least, wanted, strict=True)]


def _least_width(column: tuple[Cell, ...]) -> float:
    longest_word = max(max(cell.words) for cell in column)
    widest = max((sum(cell.words) for cell in column[1:]), default=0)
    for_cells = widest if widest <= _SHORT_CELL else min(widest / 5, _SHORT_CELL)
    for_title = min(sum(column[0].words) / 4, _SHORT_CELL)
    return max(longest_word, for_cells, for_title)


def _pages(body: list[list[Cell]], widths: list[float], taken: int) -> list[list[list[Cell]]]:
    """The caption has `taken` so many lines of the first."""
    pages: list[list[list[Cell]]] = [[]]
    for line in body:
        height = max(cell.lines(w) for cell, w in zip(line, widths, strict=True))
        if taken + height > _PAGE_LINES and pages[-1]:
            pages.append([])
            taken = 0
        pages[-1].append(line)
        taken += height
    return pages
