# Where and how jobs run.

import gc
import json
import os
import re
import sys
from functools import cache
from pathlib import Path

from continuous_experts.paper import proofs
from continuous_experts.pipeline import digests, entries, lock, plan, reruns, syntax, warm
from continuous_experts.pipeline.console import Console
from continuous_experts.pipeline.costs import cost
from continuous_experts.pipeline.libraries import NUMERICS, imported_by, versions
from continuous_experts.storage.atomic import write_text

gc.set_threshold(200_000)  # the plan keeps every source file's syntax tree

ROOT = Path(workflow.basedir)
SCRIPTS = ROOT / "workflow" / "scripts"
if plan.PACKAGE.resolve().parent.parent != ROOT.resolve():
    raise WorkflowError(
        f"continuous_experts is imported from {plan.PACKAGE}, which is not this checkout. "
        "Run `make env`, and use the snakemake in .venv."
    )

# By default glibc gives NumPy's temporaries back to the system, and a job spends more time in page
# faults than in arithmetic.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
# Snakemake runs a job on each core, so a job's own BLAS threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

IN_CONDA = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
# Written into the commands, these would change when the checkout moves, and rerun every job.
os.environ.update(
    EXPERTS_PYTHON="python" if IN_CONDA else sys.executable, EXPERTS_SCRIPTS=str(SCRIPTS)
)
CONDA_ENV = str(ROOT / "environment.yml")
if IN_CONDA:  # Snakemake installs from a copy of that file, where "." would be another folder
    text = Path(CONDA_ENV).read_text().replace("--editable .", f"--editable {ROOT.as_uri()}")
    CONDA_ENV = str(Path(".snakemake/environment.yml").absolute())
    Path(CONDA_ENV).parent.mkdir(exist_ok=True)
    write_text(text, CONDA_ENV)

# Snakemake's limit on the rate of new jobs wakes its scheduler once more each second for every job
# that has ended, which costs minutes. So its default goes. profiles/slurm sets a limit that stays.
RATE = workflow.scheduling_settings and workflow.scheduling_settings.max_jobs_per_timespan
if RATE and (RATE.max_jobs, RATE.timespan) == (100, 1):
    workflow.scheduling_settings.max_jobs_per_timespan = None

OUTPUT = workflow.output_settings
CONSOLE = Console(
    lambda: workflow.dag_settings.targets, quiet=not (OUTPUT.verbose or OUTPUT.printshellcmds)
)
if not OUTPUT.dryrun:
    CONSOLE.attach()


onstart:
    try:
        lock.hold(Path(".snakemake/build.lock"))
    except lock.Busy as error:
        raise WorkflowError(str(error)) from None
    if not IN_CONDA:
        warm.start()
    CONSOLE.start()


onsuccess:
    CONSOLE.succeed()


onerror:
    CONSOLE.fail(log)


def command(script, inputs=None):
    """A `shell:` line. Unlike `script:`, it survives spaces in paths, and imports no Snakemake."""
    return (
        f'"$EXPERTS_PYTHON" "$EXPERTS_SCRIPTS"/{script}.py'
        + " {params.settings:q} --threads {threads} "
        + (f"--input {{input.{inputs}:q}} " if inputs else "")
        + "--output {output:q} > {log:q} 2>&1"
    )


def as_json(settings_of):
    """For `params: settings=`. The job's script reads it back as `job.settings`."""
    return lambda wildcards: json.dumps(settings_of(wildcards))


def megabytes(settings_of):
    """For a scheduler. A retry gets more."""
    return lambda wildcards, attempt: attempt * cost(settings_of(wildcards)).megabytes


def minutes(settings_of):
    return lambda wildcards, attempt: attempt * cost(settings_of(wildcards)).minutes
