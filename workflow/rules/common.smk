# What the config plans, and what each job depends on.

import gc
import json
import os
import re
import sys
from pathlib import Path

from continuous_experts.paper import proofs
from continuous_experts.paper.results import write_text
from continuous_experts.pipeline import entries, lock, plan, stamps, warm
from continuous_experts.pipeline.console import Console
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

DISCRETE, CONTINUOUS, RIVALS = config["discrete"], config["continuous"], config["rivals"]
REFINED = config["experiments"]["refinement"]["covariances"]
LISTED = {
    "algorithms": DISCRETE["algorithms"] + RIVALS["algorithms"] + CONTINUOUS["algorithms"],
    "adversaries": DISCRETE["adversaries"] + RIVALS.get("adversaries", []),
    "covariances": CONTINUOUS["covariances"] + REFINED,
}
BUILT_IN = {"algorithms": plan.homes("algorithms"), "adversaries": plan.homes("adversaries")}
BUILT_IN["covariances"] = BUILT_IN["adversaries"]
try:  # From here on, each entry is known by its stem: its name, as it stands in paths.
    ENTRIES = {kind: entries.collect(kind, LISTED[kind], BUILT_IN[kind]) for kind in LISTED}
except ValueError as error:
    raise WorkflowError(f"In the config, {error}") from None
OPPONENTS = {"discrete": "adversaries", "continuous": "covariances"}

MAIN, MAIN_MEET = entries.stems(DISCRETE["algorithms"]), entries.stems(DISCRETE["adversaries"])
COMPARED = entries.stems(DISCRETE["algorithms"] + RIVALS["algorithms"])
CLAIMS, FIGURES, TABLES, EXPERIMENTS = (
    plan.modules(f"paper/{folder}") for folder in ("claims", "figures", "tables", "experiments")
)
LISTED_TABLES, EXPLORER = plan.listed_tables(), plan.PACKAGE / "pipeline" / "explorer.py"
NOTEBOOKS = {path.stem: path for path in sorted(ROOT.glob("notebooks/source/*.py"))}

RIVALS_MEET = entries.stems(RIVALS.get("adversaries", DISCRETE["adversaries"]))
ROWS = {
    "discrete_grid": ("discrete", MAIN, list(dict.fromkeys(MAIN_MEET + RIVALS_MEET))),
    "rivals_grid": ("discrete", COMPARED[len(MAIN) :], RIVALS_MEET),
    "continuous_grid": (
        "continuous",
        entries.stems(CONTINUOUS["algorithms"]),
        entries.stems(CONTINUOUS["covariances"]),
    ),
}
GAMES = [
    (time, algorithm, adversary)
    for time, algorithms, adversaries in ROWS.values()
    for algorithm in algorithms
    for adversary in adversaries
]
WORST_CASE = {"sizes": [2, 16, 1024, 2**20], "rounds": 1000, **config.get("worst_case", {})}
WORST_CASE["adversaries"] = [s for s in ROWS["discrete_grid"][2] if s in BUILT_IN["adversaries"]]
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

if RIVALS.get("largest_n", float("inf")) < min(size["n"] for size in DISCRETE["sizes"]):
    raise WorkflowError("In the config, rivals.largest_n is below every n of discrete.sizes")

# Snakemake would take a clone's committed outputs as up to date. This file is newer than they are.
CHECKOUT = Path("results/.checkout")
if not CHECKOUT.exists():
    CHECKOUT.parent.mkdir(exist_ok=True)
    CHECKOUT.touch()

# Snakemake lists a folder only once, so every stamp must be there before it looks for the first.
for path in [*plan.PACKAGE.rglob("*.py"), *SCRIPTS.glob("*.py")]:
    if "__pycache__" not in path.parts:
        stamps.of_code(path)
for path in [*plan.shown_on_site(), *NOTEBOOKS.values()]:
    stamps.of_text(path)
for kind in ENTRIES.values():
    for module in filter(None, (one.module for one in kind.values())):
        stamps.of_module(module)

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
    return (
        f'"$EXPERTS_PYTHON" "$EXPERTS_SCRIPTS"/{script}.py'
        + " {params.settings:q} --threads {threads} "
        + (f"--input {{input.{inputs}:q}} " if inputs else "")
        + "--output {output:q} > {log:q} 2>&1"
    )


def as_json(settings_of):
    return lambda wildcards: json.dumps(settings_of(wildcards))


def code(script, *paths):
    """Editing a module reruns a job only if it is an input."""
    sources = plan.sources(SCRIPTS / "job.py", SCRIPTS / f"{script}.py", *paths)
    return list(map(stamps.of_code, sources))


def read_by(path):
    return plan.needs(path, [*RESULTS, VERDICTS])


def entry(kind, stem):
    """A built-in rule may be asked for by its path, though the config does not list it."""
    if stem not in ENTRIES[kind] and stem not in BUILT_IN[kind]:
        raise ValueError(f"{stem!r} is not among the {kind}: {', '.join(sorted(BUILT_IN[kind]))}")
    return ENTRIES[kind].get(stem, entries.Entry.of(stem))


def code_with(script, used, *paths):
    """A user's module may call anything in the library."""
    own = [stamps.of_module(one.module) for kind in used for one in used[kind] if one.module]
    homes = [BUILT_IN[kind][one.rule] for kind in used for one in used[kind] if not one.module]
    return code(script, *paths, *homes, *(plan.library() if own else [])) + own


def game_code(script, time, algorithm, adversaries):
    kind = OPPONENTS[time]
    used = {"algorithms": [entry("algorithms", algorithm)]}
    return code_with(script, used | {kind: [entry(kind, stem) for stem in adversaries]})


def pairing_settings(time, algorithm, adversary):
    """A pairing's own slice of the config, so that no other change reruns it."""
    own = config[time]
    settings = {key: own[key] for key in ("sizes", "rounds", "steps", "delta") if key in own}
    settings["algorithm"] = entry("algorithms", algorithm).given
    settings["adversary"] = entry(OPPONENTS[time], adversary).given
    if time == "discrete" and "largest_n" in RIVALS:
        if not (algorithm in MAIN and adversary in MAIN_MEET):
            settings["sizes"] = [size for size in own["sizes"] if size["n"] <= RIVALS["largest_n"]]
            settings["only_largest"] = True
    return settings | {"seed": config["seed"], "eps": config["eps"]}


def grid_settings(wildcards):
    return [pairing_settings(**wildcards)]


def row_settings(time, adversaries):
    return lambda w: [pairing_settings(time, w.algorithm, adversary) for adversary in adversaries]


def profile_settings(wildcards):
    own = {"rounds": DISCRETE["rounds"], "worst_case": WORST_CASE}
    return {
        "algorithm": entry("algorithms", wildcards.algorithm).given,
        **own,
        **RIVALS["hadamard"],
    }


def experiment_settings(wildcards):
    own = config["experiments"].get(wildcards.experiment, {})
    if wildcards.experiment == "refinement":
        own = own | {"covariances": [one.given for one in refined()]}
    return {**wildcards, "seed": config["seed"], **own}


def refined():
    return [entry("covariances", stem) for stem in entries.stems(REFINED)]


def experiment_code(wildcards):
    used = refined() if wildcards.experiment == "refinement" else []
    return code_with("experiment", {"covariances": used}, EXPERIMENTS[wildcards.experiment])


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
        stamps.of_text(path),
    ]


def report_section(wildcards):
    modules = FIGURES if "figure" in wildcards.keys() else TABLES
    return plan.SECTIONS[plan.section(modules[wildcards[0]])]
