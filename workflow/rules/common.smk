# Where and how jobs run, and when they run again.

import json
import os
import re
import sys
import threading
from collections import Counter
from functools import cache
from itertools import chain
from pathlib import Path

from continuous_experts._build import digests, lock, reruns, warm
from continuous_experts._build.config import validate
from continuous_experts._build.costs import cost
from continuous_experts._build.libraries import versions
from continuous_experts._files import visible_files
from continuous_experts.paper import contents, entries, proofs
from continuous_experts.paper.results import matches, write_text

ROOT = Path(workflow.basedir)
if contents.ROOT.resolve() != ROOT.resolve():
    raise WorkflowError(
        f"continuous_experts is imported from {contents.PACKAGE}, which is not this checkout. "
        "Run `make env`, and use the snakemake in .venv."
    )

# The commands say `python3 "$SCRIPTS/..."`. Unlike `script:`, that survives spaces in paths.
os.environ.update(
    PATH=os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()]),
    SCRIPTS=str(ROOT / "workflow" / "scripts"),
)
# By default glibc gives NumPy's temporaries back to the system, and a job spends more time in page
# faults than in arithmetic.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
# Snakemake runs a job on each core, so a job's own BLAS threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The versions of libraries, so that an upgrade reruns what uses them.
NUMERICS = versions("h5netcdf", "h5py", "llvmlite", "numba", "numpy", "pandas", "scipy", "xarray")
MATHEMATICS = NUMERICS | versions("mpmath", "python-flint", "river")
GRAPHICS = MATHEMATICS | versions("matplotlib", "plotly")

SOURCES = reruns.survey()

# Every job takes this empty file as an input, and it is always newer than any output. Snakemake
# then compares its checksum with the one in its record of that output, and reruns the job only if
# there is no record. So an output that came with the clone is never taken for up to date.
CHECKOUT = Path(".snakemake/checkout")

# For `--sdm conda`. Snakemake installs from a copy of the file, where "." would be another folder.
CONDA_ENV = str(Path(".snakemake/environment.yml").absolute())

if not lock.is_held():  # a running build keeps the files that it began with
    CHECKOUT.parent.mkdir(exist_ok=True)
    CHECKOUT.touch()
    reruns.leave_for_jobs(SOURCES)
    conda_env = (ROOT / "environment.yml").read_text()
    write_text(conda_env.replace("--editable .", f"--editable {ROOT.as_uri()}"), CONDA_ENV)


onstart:
    try:
        lock.hold()
    except lock.Busy as error:
        raise WorkflowError(str(error)) from None
    warm.start()


onsuccess:
    cancel_timers()


onerror:
    cancel_timers()


def cancel_timers():
    """Or Python would wait out the profile's `max-jobs-per-timespan` before it exits."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def code(first_output):
    """For `params: code=`. It changes when a file that the job imported has changed."""
    revision = cache(lambda output: reruns.revision(output, SOURCES))
    return lambda wildcards: revision(first_output.format(**wildcards))


def as_json(settings_of):
    """For `params: settings=`. The job's script reads it back as `job.settings`."""
    return lambda wildcards: json.dumps(settings_of(wildcards))


def megabytes(settings_of):
    """For a scheduler. A retry gets more."""
    return lambda wildcards, attempt: attempt * cost(settings_of(wildcards)).megabytes


def minutes(settings_of):
    return lambda wildcards, attempt: attempt * cost(settings_of(wildcards)).minutes
