"""The flags of `continuous-experts combine`."""

import argparse
from functools import partial
from pathlib import Path
from typing import NoReturn

from ..reading import INSTANT, MAX_BYTES, MAX_CELLS, PERIODS, WEEKS


def printable(text: object) -> str:
    """On one line, and with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)} (see {self.prog} --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version  # slow to import

        print(parser.prog, version(parser.prog))
        parser.exit()


def parser() -> argparse.ArgumentParser:
    main = _Parser(prog="continuous-experts", description="Prediction with experts' advice.")
    main.add_argument("--version", action=_Version, nargs=0, help="print the version and exit")
    combine = main.add_subparsers(dest="command", required=True).add_parser(
        "combine",
        help="combine a table's forecasts into one",
        description="Combine the forecasts in a table, row by row, with a guarantee on regret. "
        "Leave the outcome empty in a row to have it forecast.",
        epilog=f"The input may have up to {MAX_CELLS:,} cells and {MAX_BYTES / 1e9:g} GB.",
    )
    add = combine.add_argument
    add("file", type=Path, nargs="+", help="CSV, TSV, xlsx, Parquet or Arrow files, or a folder")
    add("--target", required=True, metavar="COLUMN", help="the column of outcomes")
    add("--strict", action="store_true", help="stop at any guess about the table")
    for add_group in (_reading, _shape, _timing, _learning, _output):
        add_group(combine)
    return main


def _condition(text: str) -> tuple[str, str]:
    column, is_pair, value = text.partition("=")
    if not (column and is_pair):
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=VALUE")
    return column, value


def _reading(combine: argparse.ArgumentParser) -> None:
    add = combine.add_argument_group("reading").add_argument
    add_list = partial(add, nargs="+", action="extend", default=[])
    add_list("--experts", metavar="NAME", help="use only these columns or models as experts")
    add_list("--ignore", metavar="NAME", help="leave these columns or models out")
    add_list("--keep", metavar="NAME", help="these are experts, whatever they look like")
    add_list("--label", metavar="COLUMN", help="these identify a row (default: the dates)")
    add_list("--where", type=_condition, metavar="COLUMN=VALUE", help="read only such rows")
    add_list("--missing", type=float, metavar="NUMBER", help="stands for no value; nan for none")
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',' (default: detect)")
    add("--encoding", help="of a text file (default: UTF-8, UTF-16 or cp1252)")
    add("--sheet", help="of a workbook (default: the one that has the target)")


def _shape(combine: argparse.ArgumentParser) -> None:
    add = combine.add_argument_group("the shape of the table").add_argument
    add_list = partial(add, nargs="+", action="extend", default=[])
    add_list("--by", metavar="COLUMN", help="a separate combination for each group")
    add("--model", metavar="COLUMN", help="long format: the models' names; or 'file' or 'folder'")
    add("--value", metavar="COLUMN", help="long format: the column of forecasts")
    add("--level", metavar="COLUMN", help="quantile forecasts: the column of levels, in (0, 1)")
    add("--outcomes", type=Path, metavar="FILE", help="holds the target; joined on shared columns")


def _timing(combine: argparse.ArgumentParser) -> None:
    add = combine.add_argument_group("what is known when").add_argument
    add("--date", metavar="COLUMN", help="what time a row is about; or 'file' (default: detect)")
    add(
        "--period",
        choices=(*PERIODS, *WEEKS, INSTANT),
        metavar="PERIOD",
        help=f"a date stands for a whole {', '.join(PERIODS)}; or for an {INSTANT}. "
        "A week ends on Sunday, week-sat on Saturday, and so on",
    )
    add("--issued", metavar="COLUMN", help="when a row's forecasts were made; or 'file'")
    add("--lead", metavar="COLUMN", help="how far ahead they were made")
    add("--lead-unit", metavar="UNIT", help="what the lead counts, such as week or 15minutes")
    add("--delay", type=int, metavar="N", help="the outcomes of the last N rows are not yet known")
    add("--block", type=int, metavar="N", help="rows are forecast N at a time")


def _learning(combine: argparse.ArgumentParser) -> None:
    add = combine.add_argument_group("learning").add_argument
    add_list = partial(add, nargs="+", action="extend", default=[])
    add_pair = partial(add, nargs=2, type=float, metavar=("LOW", "HIGH"))
    add("--loss", choices=["square", "absolute", "pinball"], help="default: square")
    add("--tau", type=float, help="the level of the pinball loss, in (0, 1)")
    add_list("--prior", metavar="NAME=WEIGHT", help="for every expert; they must sum to 1")
    add("--with-median", action="store_true", help="play the median too, with half of the prior")
    add("--algorithm", default="hypergeometric-scale-free", help="default: %(default)s")
    add_pair("--range", help="of all values, for algorithms that need one")
    add("--horizon", type=int, help="the number of rows there will be, for algorithms that need it")
    add("--state", type=Path, metavar="FILE", help="remember rows between runs, in this file")


def _output(combine: argparse.ArgumentParser) -> None:
    add = combine.add_argument_group("output").add_argument
    add(
        "--output",
        "-o",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="write predictions and weights, as .csv, .parquet or .nc; may be repeated",
    )
    add("--plot", type=Path, metavar="FILE", help="draw them, as .png, .pdf or .svg")
    add("--json", action="store_true", help="print the summary as one JSON object")
