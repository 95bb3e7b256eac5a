# What the config plans, and what each job depends on.

import gc
import json
import os
import re
import shlex
import sys
from pathlib import Path

from continuous_experts.paper import proofs
from continuous_experts.pipeline import lock, plan, warm
from continuous_experts.pipeline.libraries import NUMERICS, imported_by, versions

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
PYTHON = "python" if IN_CONDA else sys.executable

DISCRETE, CONTINUOUS, RIVALS = config["discrete"], config["continuous"], config["rivals"]
COMPARED = list(dict.fromkeys(DISCRETE["algorithms"] + RIVALS["algorithms"]))
CLAIMS, FIGURES, TABLES, EXPERIMENTS = (
    plan.modules(f"paper/{folder}") for folder in ("claims", "figures", "tables", "experiments")
)
LISTED_TABLES, EXPLORER = plan.listed_tables(), plan.PACKAGE / "pipeline" / "explorer.py"
NOTEBOOKS = {path.stem: path for path in sorted(ROOT.glob("notebooks/source/*.py"))}

RIVALS_MEET = RIVALS.get("adversaries", DISCRETE["adversaries"])
ROWS = {
    "discrete_grid": (
        "discrete",
        DISCRETE["algorithms"],
        list(dict.fromkeys(DISCRETE["adversaries"] + RIVALS_MEET)),
    ),
    "rivals_grid": ("discrete", COMPARED[len(DISCRETE["algorithms"]) :], RIVALS_MEET),
    "continuous_grid": ("continuous", CONTINUOUS["algorithms"], CONTINUOUS["covariances"]),
}
GAMES = [
    (time, algorithm, adversary)
    for time, algorithms, adversaries in ROWS.values()
    for algorithm in algorithms
    for adversary in adversaries
]
WORST_CASE = {"sizes": [2, 16, 1024, 2**20], "rounds": 1000, **config.get("worst_case", {})}
WORST_CASE["adversaries"] = ROWS["discrete_grid"][2]
RESULTS = list(
    dict.fromkeys(
        expand("results/{game}.nc", game=map("/".join, GAMES))
        + expand(
            "results/{kind}/{algorithm}.nc", kind=["profiles", "worst_cases"], algorithm=COMPARED
        )
        + expand("results/experiments/{experiment}.nc", experiment=EXPERIMENTS)
    )
)
VERDICTS = "results/tables/claims.json"

try:
    for _, algorithm, adversary in GAMES:
        plan.home("algorithms", algorithm), plan.home("adversaries", adversary)
except ValueError as error:
    raise WorkflowError(f"In the config, {error}") from None

if RIVALS.get("largest_n", float("inf")) < min(size["n"] for size in DISCRETE["sizes"]):
    raise WorkflowError("In the config, rivals.largest_n is below every n of discrete.sizes")

# Snakemake would take a clone's committed outputs as up to date. This file is newer than they are.
CHECKOUT = Path("results/.checkout")
if not CHECKOUT.exists():
    CHECKOUT.parent.mkdir(exist_ok=True)
    CHECKOUT.touch()


onstart:
    try:
        lock.hold(Path(".snakemake/build.lock"))
    except lock.Busy as error:
        raise WorkflowError(str(error)) from None
    if not IN_CONDA:
        warm.start()


wildcard_constraints:
    time="discrete|continuous",
    algorithm="[^/]+",
    adversary="[^/]+",
    figure="|".join(FIGURES),
    table="|".join(TABLES),


def of_the_paper(modules):
    return [name for name, path in modules.items() if plan.section(path) in plan.OF_THE_PAPER]


def command(script, inputs=None):
    """A `shell:` line. Unlike `script:`, it survives spaces in paths, and imports no Snakemake."""
    program = shlex.join([PYTHON, str(SCRIPTS / f"{script}.py")])
    return (
        re.sub("[{}]", r"\g<0>\g<0>", program)
        + " {params.settings:q} --threads {threads} "
        + (f"--input {{input.{inputs}:q}} " if inputs else "")
        + "--output {output:q} > {log:q} 2>&1"
    )


def as_json(settings_of):
    return lambda wildcards: json.dumps(settings_of(wildcards))


def code(script, *paths):
    """Editing a module reruns a job only if it is an input."""
    return plan.sources(SCRIPTS / "job.py", SCRIPTS / f"{script}.py", *paths)


def read_by(path):
    return plan.needs(path, [*RESULTS, VERDICTS])


def game_code(script, algorithm, adversaries):
    homes = [plan.home("adversaries", adversary) for adversary in adversaries]
    return code(script, plan.home("algorithms", algorithm), *homes)


def pairing_settings(time, algorithm, adversary):
    """A pairing's own slice of the config, so that no other change reruns it."""
    own = config[time]
    settings = {key: own[key] for key in ("sizes", "rounds", "steps", "delta") if key in own}
    if time == "discrete" and "largest_n" in RIVALS:
        if not (algorithm in own["algorithms"] and adversary in own["adversaries"]):
            settings["sizes"] = [size for size in own["sizes"] if size["n"] <= RIVALS["largest_n"]]
            settings["only_largest"] = True
    return settings | {"seed": config["seed"], "eps": config["eps"]}


def grid_settings(wildcards):
    return [pairing_settings(**wildcards)]


def row_settings(time, adversaries):
    return lambda w: [pairing_settings(time, w.algorithm, adversary) for adversary in adversaries]


def profile_settings(wildcards):
    own = {"rounds": DISCRETE["rounds"], "worst_case": WORST_CASE}
    return {**wildcards, **own, **RIVALS["hadamard"]}


def experiment_settings(wildcards):
    own = config["experiments"].get(wildcards.experiment, {})
    return {**wildcards, "seed": config["seed"], **own}


def reference_settings(wildcards):
    return {"reference": "config/reference.json"}


def megabytes(settings_of):
    """For a scheduler. A retry gets more."""
    return lambda wildcards, attempt: attempt * plan.cost(settings_of(wildcards)).megabytes


def minutes(settings_of):
    return lambda wildcards, attempt: attempt * plan.cost(settings_of(wildcards)).minutes


def notebook_inputs(wildcards):
    path = NOTEBOOKS[wildcards.notebook]
    return [
        *read_by(path),
        *expand("figures/{name}.png", name=plan.mentions(path, "show_figure")),
        *expand("results/tables/{name}.md", name=plan.mentions(path, "show_table")),
        # They also call the library by name.
        *code("run_notebook", path, *plan.library()),
    ]


def report_section(wildcards):
    modules = FIGURES if "figure" in wildcards.keys() else TABLES
    return plan.SECTIONS[plan.section(modules[wildcards[0]])]
