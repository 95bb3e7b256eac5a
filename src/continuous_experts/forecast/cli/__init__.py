"""The command line. Nothing heavy is imported until the flags are read, so `--help` is quick.

`arguments` defines the flags, and `command` runs them. It keeps a `state` between runs, writes
files by `export` and `plot`, and prints the `summary`.
"""

import atexit
import gc
import sys
from collections.abc import Sequence

from ..reading import MAX_BYTES as MAX_BYTES
from ..reading import MAX_CELLS as MAX_CELLS
from .arguments import parser, printable


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command with these arguments, or the process's own. Gives the exit code."""
    flags = parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any console
    if arguments is None:  # the process is ours, and its imports leave no garbage worth seeking
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    try:
        from .command import run

        print(run(flags))
    except (ValueError, OSError, MemoryError) as error:
        print(f"error: {printable(error) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("error: interrupted", file=sys.stderr)
        return 130
    return 0
