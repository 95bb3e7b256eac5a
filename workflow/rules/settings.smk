# What the config asks for, and each job's share of it.

BUILT_IN = {
    "algorithms": contents.built_in("algorithms"),
    "adversaries": contents.built_in("adversaries"),
    "covariances": contents.built_in("adversaries"),
}
try:
    validate(config, ROOT / "workflow/schemas/config.schema.yaml")
    DISCRETE = config["discrete"]
    CONTINUOUS = config["continuous"]
    RIVALS = config["rivals"]
    REFINED = config["experiments"]["refinement"]["covariances"]
    LISTED = {
        "algorithms": DISCRETE["algorithms"] + RIVALS["algorithms"] + CONTINUOUS["algorithms"],
        "adversaries": DISCRETE["adversaries"] + RIVALS.get("adversaries", []),
        "covariances": CONTINUOUS["covariances"] + REFINED,
    }
    # From here on, each entry is known by its stem: its name, as it stands in paths.
    ENTRIES = {kind: entries.collect(kind, LISTED[kind], BUILT_IN[kind]) for kind in LISTED}
    if RIVALS.get("largest_n", float("inf")) < min(size["n"] for size in DISCRETE["sizes"]):
        raise ValueError("rivals.largest_n is below every n of discrete.sizes")
except ValueError as error:
    raise WorkflowError(f"In the config, {error}") from None
OPPONENTS = {"discrete": "adversaries", "continuous": "covariances"}

MAIN_ALGORITHMS = entries.stems(DISCRETE["algorithms"])
MAIN_ADVERSARIES = entries.stems(DISCRETE["adversaries"])
COMPARED = entries.stems(DISCRETE["algorithms"] + RIVALS["algorithms"])
ALL_ADVERSARIES = entries.stems(LISTED["adversaries"])

CLAIMS = contents.modules("paper/claims")
FIGURES = contents.modules("paper/figures")
TABLES = contents.modules("paper/tables")
LISTED_TABLES = contents.listed_tables()
EXPERIMENTS = contents.modules("paper/experiments")
NOTEBOOKS = {path.stem: path for path in visible_files(ROOT, "notebooks/source/*.py")}

GAME = "results/{time}/{algorithm}/{adversary}.nc"
DISCRETE_GRID = expand(GAME, time="discrete", algorithm=MAIN_ALGORITHMS, adversary=ALL_ADVERSARIES)
RIVALS_GRID = expand(
    GAME,
    time="discrete",
    algorithm=[name for name in COMPARED if name not in MAIN_ALGORITHMS],
    adversary=entries.stems(RIVALS.get("adversaries", DISCRETE["adversaries"])),
)
CONTINUOUS_GRID = expand(
    GAME,
    time="continuous",
    algorithm=entries.stems(CONTINUOUS["algorithms"]),
    adversary=entries.stems(CONTINUOUS["covariances"]),
)
GAMES = DISCRETE_GRID + RIVALS_GRID + CONTINUOUS_GRID
PROFILES = expand("results/profiles/{algorithm}.nc", algorithm=COMPARED)
WORST_CASES = expand("results/worst_cases/{algorithm}.nc", algorithm=COMPARED)
EXPERIMENT = "results/experiments/{experiment}.nc"
RESULTS = GAMES + PROFILES + WORST_CASES + expand(EXPERIMENT, experiment=EXPERIMENTS)
JUDGED = expand("results/claims/{part}.json", part=CLAIMS)  # a part is a module of claims
VERDICTS = ["results/tables/claims.json"]

# The search for worst games also plays these. The list is fixed, so that adding an adversary to
# the config does not run every search again.
SEARCH_OPPONENTS = [
    *("coin-flips", "uniform-gains", "few-good"),
    *("alternating", "least-trusted", "stall-then-sprint", "herd"),
]


wildcard_constraints:
    time="discrete|continuous",
    algorithm="[^/]+",
    adversary="[^/]+",
    figure="|".join(FIGURES),
    table="|".join(TABLES),


def of_the_paper(modules):
    sections = {name: contents.section(path) for name, path in modules.items()}
    return [name for name, section in sections.items() if section in contents.OF_THE_PAPER]


def report_section(wildcards):
    modules = FIGURES if "figure" in wildcards.keys() else TABLES
    return contents.SECTIONS[contents.section(modules[wildcards[0]])]


def entry(kind, stem):
    """A built-in rule may be asked for by its path, though the config does not list it."""
    if stem not in ENTRIES[kind] and stem not in BUILT_IN[kind]:
        raise ValueError(f"{stem!r} is not among the {kind}: {', '.join(sorted(BUILT_IN[kind]))}")
    return ENTRIES[kind].get(stem, entries.Entry.of(stem))


def game_settings(wildcards):
    """A game's own slice of the config, so that no other change reruns it."""
    time, algorithm, adversary = wildcards.time, wildcards.algorithm, wildcards.adversary
    own = config[time]
    settings = {key: own[key] for key in ("sizes", "rounds", "steps", "delta") if key in own}
    settings["algorithm"] = entry("algorithms", algorithm).given
    settings["adversary"] = entry(OPPONENTS[time], adversary).given
    is_main_pairing = algorithm in MAIN_ALGORITHMS and adversary in MAIN_ADVERSARIES
    if time == "discrete" and "largest_n" in RIVALS and not is_main_pairing:
        settings["sizes"] = [size for size in own["sizes"] if size["n"] <= RIVALS["largest_n"]]
        settings["only_largest"] = True
    return settings | {"seed": config["seed"], "eps": config["eps"]}


def profile_settings(wildcards):
    algorithm = entry("algorithms", wildcards.algorithm).given
    return {"algorithm": algorithm, "rounds": DISCRETE["rounds"], **RIVALS["hadamard"]}


def search_settings(wildcards):
    return {
        "algorithm": entry("algorithms", wildcards.algorithm).given,
        "sizes": [2, 16, 1024, 2**20],
        "rounds": 1000,
        **config.get("worst_case", {}),
        "adversaries": [stem for stem in ALL_ADVERSARIES if stem in SEARCH_OPPONENTS],
    }


def experiment_settings(wildcards):
    own = config["experiments"].get(wildcards.experiment, {})
    if wildcards.experiment == "refinement":
        own = own | {"covariances": [entry("covariances", s).given for s in entries.stems(REFINED)]}
    return {**wildcards, "seed": config["seed"], **own}


def users_code(wildcards):
    """Digests of the user's own modules, behind the entries that a job plays."""
    used = []
    if "algorithm" in wildcards.keys():
        used.append(entry("algorithms", wildcards.algorithm))
    if "adversary" in wildcards.keys():
        used.append(entry(OPPONENTS[wildcards.time], wildcards.adversary))
    if wildcards.get("experiment") == "refinement":
        used += [entry("covariances", stem) for stem in entries.stems(REFINED)]
    return [digests.of_users_module(one.module) for one in used if one.module]
