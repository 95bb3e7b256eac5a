# What the config asks for, and each job's share of it.

from collections import namedtuple

DISCRETE = config["discrete"]
CONTINUOUS = config["continuous"]
RIVALS = config["rivals"]
REFINED = config["experiments"]["refinement"]["covariances"]
LISTED = {
    "algorithms": DISCRETE["algorithms"] + RIVALS["algorithms"] + CONTINUOUS["algorithms"],
    "adversaries": DISCRETE["adversaries"] + RIVALS.get("adversaries", []),
    "covariances": CONTINUOUS["covariances"] + REFINED,
}
BUILT_IN = {"algorithms": plan.built_in("algorithms"), "adversaries": plan.built_in("adversaries")}
BUILT_IN["covariances"] = BUILT_IN["adversaries"]
try:  # From here on, each entry is known by its stem: its name, as it stands in paths.
    ENTRIES = {kind: entries.collect(kind, LISTED[kind], BUILT_IN[kind]) for kind in LISTED}
except ValueError as error:
    raise WorkflowError(f"In the config, {error}") from None
OPPONENTS = {"discrete": "adversaries", "continuous": "covariances"}

MAIN_ALGORITHMS = entries.stems(DISCRETE["algorithms"])
MAIN_ADVERSARIES = entries.stems(DISCRETE["adversaries"])
COMPARED = entries.stems(DISCRETE["algorithms"] + RIVALS["algorithms"])
CLAIMS = plan.modules("paper/claims")
FIGURES = plan.modules("paper/figures")
TABLES = plan.modules("paper/tables")
EXPERIMENTS = plan.modules("paper/experiments")
LISTED_TABLES = plan.listed_tables()
EXPLORER = plan.PACKAGE / "pipeline" / "explorer.py"
NOTEBOOKS = {path.stem: path for path in sorted(ROOT.glob("notebooks/source/*.py"))}

RIVALS_ADVERSARIES = entries.stems(RIVALS.get("adversaries", DISCRETE["adversaries"]))
# In each part of the grid, every algorithm meets every adversary. The key is its rule's name.
Grid = namedtuple("Grid", "time algorithms adversaries")
GRIDS = {
    "discrete_grid": Grid(
        "discrete",
        MAIN_ALGORITHMS,
        list(dict.fromkeys(MAIN_ADVERSARIES + RIVALS_ADVERSARIES)),
    ),
    "rivals_grid": Grid("discrete", COMPARED[len(MAIN_ALGORITHMS) :], RIVALS_ADVERSARIES),
    "continuous_grid": Grid(
        "continuous",
        entries.stems(CONTINUOUS["algorithms"]),
        entries.stems(CONTINUOUS["covariances"]),
    ),
}
GAMES = [
    f"results/{grid.time}/{algorithm}/{adversary}.nc"
    for grid in GRIDS.values()
    for algorithm in grid.algorithms
    for adversary in grid.adversaries
]
WORST_CASE = {"sizes": [2, 16, 1024, 2**20], "rounds": 1000, **config.get("worst_case", {})}
WORST_CASE["adversaries"] = [
    stem for stem in GRIDS["discrete_grid"].adversaries if stem in BUILT_IN["adversaries"]
]
RESULTS = [
    *GAMES,
    *expand("results/profiles/{algorithm}.nc", algorithm=COMPARED),
    *expand("results/worst_cases/{algorithm}.nc", algorithm=COMPARED),
    *expand("results/experiments/{experiment}.nc", experiment=EXPERIMENTS),
]
VERDICTS = "results/tables/claims.json"

if RIVALS.get("largest_n", float("inf")) < min(size["n"] for size in DISCRETE["sizes"]):
    raise WorkflowError("In the config, rivals.largest_n is below every n of discrete.sizes")


wildcard_constraints:
    time="discrete|continuous",
    algorithm="[^/]+",
    adversary="[^/]+",
    figure="|".join(FIGURES),
    table="|".join(TABLES),


def of_the_paper(modules):
    return [name for name, path in modules.items() if plan.section(path) in plan.OF_THE_PAPER]


def entry(kind, stem):
    """A built-in rule may be asked for by its path, though the config does not list it."""
    if stem not in ENTRIES[kind] and stem not in BUILT_IN[kind]:
        raise ValueError(f"{stem!r} is not among the {kind}: {', '.join(sorted(BUILT_IN[kind]))}")
    return ENTRIES[kind].get(stem, entries.Entry.of(stem))


def pairing_settings(time, algorithm, adversary):
    """A pairing's own slice of the config, so that no other change reruns it."""
    own = config[time]
    settings = {key: own[key] for key in ("sizes", "rounds", "steps", "delta") if key in own}
    settings["algorithm"] = entry("algorithms", algorithm).given
    settings["adversary"] = entry(OPPONENTS[time], adversary).given
    is_main_pairing = algorithm in MAIN_ALGORITHMS and adversary in MAIN_ADVERSARIES
    if time == "discrete" and "largest_n" in RIVALS and not is_main_pairing:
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


def reference_settings(wildcards):
    return {"reference": "config/reference.json"}


def report_section(wildcards):
    modules = FIGURES if "figure" in wildcards.keys() else TABLES
    return plan.SECTIONS[plan.section(modules[wildcards[0]])]
