"""Snakemake's command line, in a fork of a process that has imported it: that is half its time."""

import atexit
import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report.html_reporter", "jsonschema", "smart_open"]
)


def _main(folder, arguments, log):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ["PYTHONPATH"] = str(folder / "src")
    sys.path.insert(0, str(folder / "src"))
    for stream in (1, 2):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    try:
        main(arguments)
    finally:
        atexit._run_exitfuncs()


def snakemake(folder, *arguments):
    """Its exit code, and all that it printed."""
    with tempfile.NamedTemporaryFile() as log:
        process = CONTEXT.Process(target=_main, args=(folder, list(arguments), log.name))
        process.start()
        process.join()
        return process.exitcode, Path(log.name).read_text()
