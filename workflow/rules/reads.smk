# Which results feed each claim, figure, table and notebook. A job that asks for any other fails.
# What is not listed here, such as a module of your own, is given every result.
# config/README.md says what each experiment is.


def games(time, algorithm="*", adversary="*"):
    """Those of the config's games that match."""
    return [game for game in GAMES if matches(game, f"{time}/{algorithm}/{adversary}")]


def experiments(*names):
    return expand(EXPERIMENT, experiment=names)


def figures(*names):
    return expand("figures/{name}.png", name=names)


def tables(*names):
    return expand("results/tables/{name}.md", name=names)


MWU = games("continuous", "mwu-fixed") + games("continuous", "mwu-anytime")
IN_CONTINUOUS_TIME = games("continuous", "hypergeometric")
IN_ROUNDS = games("discrete", "hypergeometric")
INDEPENDENT = games("continuous", "hypergeometric-unhalved", "independent")
INDEPENDENT += experiments("many_experts")
NEAREST_GAMES = INDEPENDENT + experiments("steering", "sprint")
UNHALVED = games("continuous", "hypergeometric-unhalved")
FIVE_PLAYERS = ("uniform", "mwu-fixed", "mwu-anytime", "hypergeometric", "hypergeometric-unhalved")

PAPERS_CLAIMS = {
    "3.1": experiments("refinement"),
    "3.2": experiments("refinement"),
    "3.4": MWU + experiments("refinement", "steering"),
    "4.1": experiments("refinement"),
    "4.2": IN_CONTINUOUS_TIME + experiments("refinement", "steering"),
    "4.5": IN_CONTINUOUS_TIME + experiments("refinement", "steering"),
    "4.6": IN_ROUNDS + experiments("sprint"),
    "4.9": IN_ROUNDS,
    "5.2": INDEPENDENT + experiments("refinement"),
    "5.3": [game for name in FIVE_PLAYERS for game in games("continuous", name, "independent")],
    **dict.fromkeys("3.3 4.3 4.4 4.7 4.8 4.10 5.1 5.4 A.1 A.2 A.3 A.4 A.5 B.1 B.2".split(), []),
}
OUR_CLAIMS = {
    "N.10": games("continuous", "ladder"),
    "N.14": experiments("one_against_all"),
    **dict.fromkeys("N.1 N.2 N.3 N.4 N.5 N.6 N.7 N.8 N.9 N.11 N.12 N.13".split(), []),
}

FIGURES_WITH_TABLES = {
    "tightness": NEAREST_GAMES,
    "ito_order": experiments("refinement"),
    "theorem_5_2": INDEPENDENT,
    "figure_2": experiments("drift"),
    "measured": games("discrete"),
    "worst_case": WORST_CASES,
    "guarantees": PROFILES,
    "replication": PROFILES,
    "small_n": PROFILES + experiments("comb"),
    "crossover": [],
    "fair_coins": experiments("fair_coins"),
    "herd": experiments("herd"),
}
FIGURE_READS = FIGURES_WITH_TABLES | {
    "overview": NEAREST_GAMES,
    "one_game": experiments("one_game"),
    "theorem_3_4": MWU + experiments("steering"),
    "theorem_4_5": IN_CONTINUOUS_TIME + experiments("steering"),
    "theorem_4_6": IN_ROUNDS + experiments("sprint"),
    "figure_1": [],
    "rivals_over_time": experiments("rivals_over_time"),
    "correlated": UNHALVED + experiments("one_against_all"),
    "constant": [],
    "one_against_all": experiments("one_against_all"),
    "polls": experiments("polls"),
}
TABLE_READS = FIGURES_WITH_TABLES | {
    "claims": VERDICTS,
    "checks": VERDICTS,
    "theorem_3_4": MWU,
    "theorem_4_5": IN_CONTINUOUS_TIME,
    "theorem_4_6": IN_ROUNDS,
    "correlated": UNHALVED,
    "errata": experiments("steering"),
    "league": PROFILES + WORST_CASES + games("discrete", adversary="few-good"),
    "declared_bounds": games("discrete"),
    "counterexample": experiments("counterexample"),
    "polls": PROFILES + experiments("polls"),
}

TWO_RULES = ["hypergeometric", "mwu-anytime"]
NOTEBOOK_READS = {
    "1_the_game": figures("theorem_3_4"),
    "2_the_potential": [
        *VERDICTS,
        *games("continuous", "hypergeometric", "independent"),
        *figures("ito_order"),
    ],
    "3_quantile_regret": [
        *experiments("sprint"),
        *expand("results/{kind}/{rule}.nc", kind=["profiles", "worst_cases"], rule=TWO_RULES),
        *figures("replication", "worst_case"),
    ],
    "4_open_questions": [
        *UNHALVED,
        *experiments("many_experts", "counterexample"),
        *figures("theorem_5_2", "herd", "one_against_all", "constant"),
        *tables("fair_coins"),
    ],
    "5_your_forecasts": experiments("polls") + figures("polls") + tables("polls"),
    "6_your_rule": [],
}

PLANNED = RESULTS + VERDICTS + figures(*FIGURES) + tables(*TABLES)
if not lock.is_held():
    write_text(json.dumps(PLANNED), ".snakemake/planned.json")

# A job judges one module of claims, so it reads what any of them does.
CLAIM_READS = PAPERS_CLAIMS | OUR_CLAIMS
NUMBERS = {name: contents.claim_numbers(path) for name, path in CLAIMS.items()}
for number, count in Counter(chain(*NUMBERS.values())).items():
    if count > 1 and re.fullmatch(r"\w+\.\d+", number):
        raise WorkflowError(f"{count} claims have the number {number}")
if missing := PAPERS_CLAIMS.keys() - chain(*NUMBERS.values()):
    raise WorkflowError(f"no module in paper/claims has the claim {min(missing)}")

# What `make paper` covers.
PAPERS_MODULES = [name for name in CLAIMS if PAPERS_CLAIMS.keys() & NUMBERS[name]]
PAPERS_FIGURES = [name for name in of_the_paper(FIGURES) if name in FIGURE_READS]


def read_by_claims(wildcards):
    numbers = NUMBERS[wildcards.part]
    if not numbers or set(numbers) - CLAIM_READS.keys():
        return RESULTS
    read = {file for number in numbers for file in CLAIM_READS[number]}
    return [file for file in RESULTS if file in read]
