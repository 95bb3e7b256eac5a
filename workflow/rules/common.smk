# What the config plans, and what each job depends on.

import os
from pathlib import Path

from continuous_experts.pipeline import plan

ROOT = Path(workflow.basedir)
PAPER, PIPELINE = plan.PACKAGE / "paper", plan.PACKAGE / "pipeline"
if plan.PACKAGE.resolve().parent.parent != ROOT.resolve():
    raise WorkflowError(
        f"continuous_experts is imported from {plan.PACKAGE}, which is not this checkout. "
        "Run `make env`, and use the snakemake in .venv."
    )

# By default glibc gives NumPy's temporaries back to the system, and a job spends more time in page
# faults than in arithmetic.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))

DISCRETE, CONTINUOUS, RIVALS = config["discrete"], config["continuous"], config["rivals"]
COMPARED = list(dict.fromkeys(DISCRETE["algorithms"] + RIVALS["algorithms"]))
CLAIMS, FIGURES, TABLES, EXPERIMENTS = (
    plan.modules(f"paper/{folder}") for folder in ("claims", "figures", "tables", "experiments")
)
NOTEBOOKS = {path.stem: path for path in sorted(ROOT.glob("notebooks/source/*.py"))}

GAMES = [
    (time, algorithm, adversary)
    for time, algorithms, adversaries in (
        ("discrete", DISCRETE["algorithms"], DISCRETE["adversaries"]),
        ("discrete", COMPARED, RIVALS["adversaries"]),
        ("continuous", CONTINUOUS["algorithms"], CONTINUOUS["covariances"]),
    )
    for algorithm in algorithms
    for adversary in adversaries
]
RESULTS = list(
    dict.fromkeys(
        expand("results/{game}.nc", game=map("/".join, GAMES))
        + expand("results/profiles/{algorithm}.nc", algorithm=COMPARED)
        + expand("results/experiments/{experiment}.nc", experiment=EXPERIMENTS)
    )
)
VERDICTS = "results/tables/claims.json"

try:
    for _, algorithm, adversary in GAMES:
        plan.home("algorithms", algorithm), plan.home("adversaries", adversary)
except ValueError as error:
    raise WorkflowError(f"In the config, {error}") from None

if RIVALS["largest_n"] < min(size["n"] for size in DISCRETE["sizes"]):
    raise WorkflowError("In the config, rivals.largest_n is below every n of discrete.sizes")

# Snakemake would take a clone's committed outputs as up to date. This file is newer than they are.
CHECKOUT = Path("results/.checkout")
if not CHECKOUT.exists():
    CHECKOUT.parent.mkdir(exist_ok=True)
    CHECKOUT.touch()


wildcard_constraints:
    time="discrete|continuous",
    algorithm="[^/]+",
    adversary="[^/]+",
    figure="|".join(FIGURES),
    table="|".join(TABLES),


def of_the_paper(modules):
    return [name for name, path in modules.items() if plan.section(path) in plan.OF_THE_PAPER]


def code(*paths):
    """Editing a module reruns a job only if it is an input."""
    return plan.sources(PAPER / "results.py", *paths)


def read_by(path):
    return plan.needs(path, [*RESULTS, VERDICTS])


def grid_code(wildcards):
    algorithm = plan.home("algorithms", wildcards.algorithm)
    return code(PIPELINE / "grid.py", algorithm, plan.home("adversaries", wildcards.adversary))


def grid_settings(wildcards):
    """A job's own slice of the config, so that no other change reruns it."""
    own = config[wildcards.time]
    settings = {key: own[key] for key in ("sizes", "rounds", "steps", "delta") if key in own}
    if wildcards.time == "discrete" and not (
        wildcards.algorithm in own["algorithms"] and wildcards.adversary in own["adversaries"]
    ):
        settings["sizes"] = [size for size in own["sizes"] if size["n"] <= RIVALS["largest_n"]]
        settings["only_largest"] = True
    return settings | {"seed": config["seed"], "eps": config["eps"]}


def profile_settings(wildcards):
    return {"rounds": DISCRETE["rounds"], **RIVALS["hadamard"]}


def experiment_settings(wildcards):
    return {"seed": config["seed"], **config["experiments"].get(wildcards.experiment, {})}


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
        *code(path, PAPER / "notebook.py"),
        # They also call the library by name.
        *(
            file
            for part in (".", "algorithms", "adversaries")
            for file in plan.modules(part).values()
        ),
    ]


def report_section(wildcards):
    modules = FIGURES if "figure" in wildcards.keys() else TABLES
    return plan.SECTIONS[plan.section(modules[wildcards[0]])]
