"""The command line. This file imports nothing heavy, so that `--help` answers at once."""

import argparse
import atexit
import gc
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from ..reading import MAX_BYTES, MAX_CELLS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)} (see {self.prog} --help)\n")


def printable(text: object) -> str:
    """On one line, and with nothing that a terminal would act on."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="continuous-experts", description="Prediction with experts' advice.")
    combine = parser.add_subparsers(dest="command", required=True).add_parser(
        "combine",
        help="combine a table's forecasts into one",
        description="Combine the forecasts in a table, row by row, with a guarantee on regret. "
        "Leave the outcome empty in a row to have it forecast.",
        epilog=f"The input may have up to {MAX_CELLS:,} cells and {MAX_BYTES / 1e9:g} GB.",
    )
    add = combine.add_argument
    add("file", type=Path, nargs="+", help="CSV, TSV, xlsx, Parquet or Arrow files, or a folder")
    add("--target", required=True, metavar="COLUMN", help="the column of outcomes")

    add = combine.add_argument_group("reading").add_argument
    for flag, meaning in [
        ("--experts", "use only these columns as experts"),
        ("--ignore", "leave these columns or models out"),
        ("--label", "these columns identify a row (default: the dates)"),
    ]:
        add(flag, nargs="+", action="extend", default=[], metavar="COLUMN", help=meaning)
    add("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ',' (default: detect)")
    add("--encoding", help="of a text file (default: UTF-8, UTF-16 or cp1252)")
    add("--sheet", help="of a workbook (default: the one that has the target)")

    add = combine.add_argument_group("the shape of the table").add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add("--by", **several, metavar="COLUMN", help="a separate combination for each group")
    add("--model", metavar="COLUMN", help="long format: a row for each model's forecast")
    add("--value", metavar="COLUMN", help="long format: the column of forecasts")
    add("--level", metavar="COLUMN", help="quantile forecasts: the column of levels, in (0, 1)")
    add("--outcomes", type=Path, metavar="FILE", help="holds the target; joined on shared columns")

    add = combine.add_argument_group("what is known when").add_argument
    add("--date", dest="clock", metavar="COLUMN", help="what time a row is about (default: detect)")
    add("--issued", metavar="COLUMN", help="when a row's forecasts were made")
    add("--delay", type=int, metavar="N", help="the outcomes of the last N rows are not yet known")
    add("--block", type=int, metavar="N", help="rows are forecast N at a time")

    add = combine.add_argument_group("learning").add_argument
    add("--loss", choices=["square", "absolute", "pinball"], help="default: square")
    add("--prior", **several, metavar="NAME=WEIGHT", help="for every expert; they must sum to 1")
    add("--with-median", action="store_true", help="play the median too, with half of the prior")
    add("--tau", type=float, help="the level of the pinball loss, in (0, 1)")
    add("--algorithm", default="hypergeometric-scale-free", help="default: %(default)s")
    add(
        "--range",
        nargs=2,
        type=float,
        metavar=("LOW", "HIGH"),
        help="of all values, for algorithms that need one",
    )
    add("--horizon", type=int, help="the number of rows there will be, for algorithms that need it")
    add(
        "--state", type=Path, metavar="FILE", help="remember rows between runs, in this NetCDF file"
    )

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
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any console
    if arguments is None:  # the process is ours, and its imports leave no garbage worth seeking
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        from .command import run

        print(run(options))
    except (ValueError, OSError, MemoryError) as error:
        print(f"error: {printable(error) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("error: interrupted", file=sys.stderr)
        return 130
    return 0
