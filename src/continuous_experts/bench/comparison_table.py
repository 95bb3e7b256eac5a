"""A comparison as a LaTeX table."""

import math

import pandas as pd

from ..typeset.latex import Cell, floats, latex_prose
from ..typeset.maths import Piece
from ..typeset.names import printed


def to_latex(table: pd.DataFrame, measure: str, caption: str | None, label: str) -> str:
    """`table` is a comparison's. Each algorithm gets a row, and each adversary and n a column."""
    names = list(table["algorithm"].unique())
    sizes = table["n"].unique()
    lines = [[_text("Algorithm")], *([_text(printed(name))] for name in names)]
    for _, game in table.groupby(["adversary", "n"], sort=False):
        adversary, n = game["adversary"].iloc[0], game["n"].iloc[0]
        size = [Piece(", "), Piece(f"n = {n}", f"n={n}")] if len(sizes) > 1 else []
        lines[0].append(Cell.of([Piece(printed(adversary)), *size]))
        cells = dict(zip(game["algorithm"], _regrets(game), strict=True))
        for line, name in zip(lines[1:], names, strict=True):
            line.append(cells.get(name, _text("–")))
    if caption is None:
        caption = latex_prose(_caption(table, measure))
    return floats(lines, [False] + [True] * (len(lines[0]) - 1), caption, label)


def _text(text: str) -> Cell:
    return Cell.of([Piece(text)])


def _regrets(game: pd.DataFrame) -> list[Cell]:
    """To two digits of the widest margin, or else to three of the largest regret."""
    widest, largest = game["regret ±"].max(), game["regret"].abs().max()
    unit = widest / 10 if widest > 1e-9 * largest else largest / 100
    decimals = max(-math.floor(math.log10(unit)), 0) if unit > 0 else 0
    means = game["regret"].round(decimals) + 0.0
    cells = []
    for mean, margin, paths in zip(means, game["regret ±"], game["paths"], strict=True):
        number = f"{mean:.{decimals}f}"
        spread = f"{margin:.{decimals}f}" if paths > 1 else ""
        latex = rf"\mathbf{{{number}}}" if mean == means.min() else number
        plain = f"{number} ± {spread}" if spread else number
        cells.append(Cell.of([Piece(plain, rf"{latex}\pm{spread}" if spread else latex)]))
    return cells


def _caption(table: pd.DataFrame, measure: str) -> str:
    sizes, paths = table["n"].unique(), table["paths"].max()
    caption = f"Mean {measure}" if paths > 1 else f"The {measure}"
    if len(sizes) == 1:
        caption += f", with n = {sizes[0]} experts"
    caption += ". The least in each column is bold."
    if paths > 1:
        caption += f" Margins are 95% intervals over {paths} games, on the same noise for all."
    return caption
