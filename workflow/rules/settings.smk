# What the config asks for, and each job's share of it.

DISCRETE, CONTINUOUS, RIVALS = config["discrete"], config["continuous"], config["rivals"]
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
CLAIMS, FIGURES, TABLES, EXPERIMENTS = (
    plan.modules(f"paper/{folder}") for folder in ("claims", "figures", "tables", "experiments")
)
LISTED_TABLES, EXPLORER = plan.listed_tables(), plan.PACKAGE / "pipeline" / "explorer.py"
NOTEBOOKS = {path.stem: path for path in sorted(ROOT.glob("notebooks/source/*.py"))}

RIVALS_ADVERSARIES = entries.stems(RIVALS.get("adversaries", DISCRETE["adversaries"]))
# The grid has a job for each algorithm of each row: (time, algorithms, adversaries).
ROWS = {
    "discrete_grid": (
        "discrete",
        MAIN_ALGORITHMS,
        list(dict.fromkeys(MAIN_ADVERSARIES + RIVALS_ADVERSARIES)),
    ),
    "rivals_grid": ("discrete", COMPARED[len(MAIN_ALGORITHMS) :], RIVALS_ADVERSARIES),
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
    if time == "discrete" and "largest_n" in RIVALS:
        if not (algorithm in MAIN_ALGORITHMS and adversary in MAIN_ADVERSARIES):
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
