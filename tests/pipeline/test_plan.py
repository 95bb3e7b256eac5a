"""A target plans what it reads, and an edit repeats what used it: no less, and no more."""

import re

import pytest

PACKAGE = "src/continuous_experts"
CONFIG = ".test/config/config.yaml"
FULL = "--configfile", "config/config.yaml"


def among(outputs, *folders):
    return {name for name in outputs if name.startswith(tuple(f"results/{f}/" for f in folders))}


@pytest.fixture
def full(unbuilt):
    return lambda *targets: unbuilt.planned(*targets, FULL[0], str(unbuilt.folder / FULL[1]))


def test_one_figure_plans_one_game(full):
    assert full("figures/theorem_5_2.pdf") == {
        "results/continuous/hypergeometric-unhalved/independent.nc",
        "results/experiments/many_experts.nc",
        "figures/theorem_5_2.pdf",
    }


def test_make_paper_plans_only_what_the_25_statements_read(full):
    planned = full("statements")
    rules = [name.split("/")[2] for name in among(planned, "discrete", "continuous")]
    assert {rule: rules.count(rule) for rule in rules} == {
        "hypergeometric": 7 + 6,
        "mwu-fixed": 6,
        "mwu-anytime": 6,
        "hypergeometric-unhalved": 1,
        "uniform": 1,
    }
    assert not among(planned, "profiles", "worst_cases", "tables")
    assert not [name for name in planned if re.search("claims/nested|experiments/herd", name)]


def test_the_released_targets_remain(unbuilt):
    assert "results/tables/claims.json" in unbuilt.planned("paper")
    assert unbuilt.planned("rivals_grid") == {
        "results/discrete/cover/coin-flips.nc",
        "results/discrete/cover/few-good.nc",
    }
    assert len(unbuilt.planned("discrete_grid", "continuous_grid")) == 2 * 3 + 5 * 1


def test_a_new_adversary_replays_no_old_game(built):
    with built.edited(CONFIG, "stall-then-sprint]", "stall-then-sprint, comb]"):
        simulated = {name for name in built.planned() if name.endswith(".nc")}
    assert simulated == {
        "results/discrete/hypergeometric/comb.nc",
        "results/discrete/mwu-anytime/comb.nc",
    }


def test_an_edit_to_the_papers_rule_replays_no_rival(built):
    with built.edited(f"{PACKAGE}/algorithms/hypergeometric.py", "sor = 2.0", "sor = 3.0"):
        planned = among(built.planned(), "discrete", "continuous", "profiles", "worst_cases")
    assert len(planned) == 3 + 2 + 1 + 1 and all("/hypergeometric" in name for name in planned)


def test_an_edit_to_the_table_reader_repeats_no_search(built):
    with built.edited(f"{PACKAGE}/forecast/reading/reader.py", "\nimport ", "\nimport os\nimport "):
        planned = built.planned()
    assert among(planned, "profiles") and not among(planned, "worst_cases", "discrete")


def test_an_edit_to_the_machinery_repeats_nothing(built):
    with built.edited(f"{PACKAGE}/_build/warm.py", "was killed", "has been killed"):
        assert not built.planned()
