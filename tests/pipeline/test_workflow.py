"""What the tiny DAG builds, reruns and refuses."""

import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import matplotlib
import pytest
import xarray as xr
import yaml
from same_results import assert_same_results

from continuous_experts._build.config import validate
from continuous_experts.algorithms.hypergeometric import Hypergeometric
from continuous_experts.algorithms.mwu import AnytimeMWU
from continuous_experts.paper import contents, entries
from continuous_experts.paper.results import Results
from continuous_experts.paper.verdicts import judge_module, objections
from continuous_experts.plotting import VENUES

ROOT = Path(__file__).parents[2]
PACKAGE = "src/continuous_experts"
CONFIG = ".test/config/config.yaml"
GAME = "results/discrete/hypergeometric/coin-flips.nc"


def simulations(outputs):
    return {output for output in outputs if output.endswith(".nc")}


def own_results(rival):
    games = [f"discrete/{rival}/{adversary}" for adversary in ("coin-flips", "few-good")]
    return {f"results/{name}.nc" for name in [*games, f"profiles/{rival}", f"worst_cases/{rival}"]}


def test_every_claim_holds_and_the_numbers_are_the_references(built):
    verdicts = json.loads((built.build / "results/tables/claims.json").read_text())
    assert [(v["verdict"], v["control_rejected"]) for v in verdicts] == [("holds", True)] * 39
    said = built.run("verify")
    assert "numbers match" in said and "are new" not in said


def test_results_describe_themselves(built):
    result = xr.load_dataset(built.build / "results/discrete/hypergeometric/coin-flips.nc")
    assert set(result.dims) == {"n", "path", "t", "eps"}
    assert all(variable.attrs["long_name"] for variable in result.variables.values())
    names = "format_version algorithm adversary parameters seed commit versions"
    assert set(names.split()) <= set(result.attrs)


def test_a_second_run_does_nothing(built):
    said = built.run()
    assert "Everything is up to date" in said and "25 of 25 statements hold" in said


def test_a_build_is_quiet_and_ends_with_its_verdict(built):
    assert len(built.printed) < 2000
    assert re.search(r"25 of 25 statements hold.*\nOpen next: results/", built.printed)


def test_a_comment_repeats_no_simulation_and_a_change_does(built):
    file = f"{PACKAGE}/engine/weights.py"
    with (
        built.edited(file, "Turns a rule's weights", "Makes weights"),
        built.edited(file, "\n\nFINE", "#\nFINE"),
    ):
        assert not simulations(built.planned())
    with built.edited(file, "1e-250", "1e-251"):
        assert built.planned(GAME) == {GAME}


def test_a_log_gets_a_line_for_each_tenth_of_the_jobs(built):
    assert len(re.findall(r"^Building: \d+ of \d+ jobs done$", built.printed, re.M)) == 10


BY_NAME = {  # each table's one number, and how it reaches the library
    "named": 'simulate("squint", "herd", 2, 3).regret.max()',
    "computed": 'ce.replay("tniuqs"[::-1], [[1, 0]]).regret.max()',
    "special": "ce.quantile(1, [0])",
    "listed": "ce.catalogue().size",
    "forked": "ProcessPoolExecutor(1).submit(abs, 1).result()",
}
TABLE = """'''A caption.'''
from concurrent.futures import ProcessPoolExecutor
import continuous_experts as ce
from ...game import simulate
SECTION = "rivals"
def rows(results):
    yield {{"value": float({})}}
"""


def test_a_job_reruns_for_all_that_it_reached_and_nothing_else(scratch):
    for name, value in BY_NAME.items():
        (scratch.folder / PACKAGE / f"paper/tables/{name}.py").write_text(TABLE.format(value))
    with (scratch.folder / "workflow/rules/reads.smk").open("a") as reads:
        reads.write(f"TABLE_READS |= dict.fromkeys({list(BY_NAME)}, [])")
    targets = [f"results/tables/{name}.csv" for name in BY_NAME]

    def stale():
        return {Path(output).stem for output in scratch.planned(*targets)}

    scratch.run(*targets)
    with scratch.edited(f"{PACKAGE}/algorithms/squint.py", "1e-10", "1e-11"):
        assert stale() == {"named", "computed", "listed", "forked"}
        scratch.run(*targets)
        with scratch.edited(f"{PACKAGE}/learner.py", "1 - 2 * table", "1 - 3 * table"):
            assert stale() == {"computed", "forked"}  # and so the others are up to date again
        (scratch.folder / PACKAGE / "algorithms/new.py").write_text("")
        assert stale() == {"listed", "forked"}


def test_an_adversarys_docstring_reruns_the_results_that_store_it(built):
    with built.edited(f"{PACKAGE}/adversaries/noise.py", "a fair coin", "an even coin"):
        assert built.planned(GAME) == {GAME}


def test_without_snakemakes_records_nothing_is_taken_as_up_to_date(built, tmp_path):
    moved = built.copy(tmp_path, ignore=shutil.ignore_patterns(".snakemake"))
    assert moved.planned(GAME) == {GAME}


def test_a_moved_checkout_keeps_its_results(built, tmp_path):
    moved = built.copy(tmp_path, copy_function=shutil.copy)  # every file gets a new date
    assert not simulations(moved.planned())


def test_editing_a_plot_redraws_that_plot(built):
    with built.edited(f"{PACKAGE}/paper/figures/figure_1.py", "potential", "Potential"):
        assert built.planned() == {
            *("figures/figure_1.pdf", "figures/README.md"),
            *("results/statements.md", "results/claims/statements-passed"),
        }


@pytest.mark.parametrize("page", ["venue: icml", "column_width: 6.0, font_size: 11"])
def test_a_new_page_redraws_and_simulates_nothing(built, page):
    with built.edited(CONFIG, "venue: jmlr", page):
        planned = built.planned()
    assert "figures/tightness.pdf" in planned
    assert not [output for output in planned if output.endswith((".nc", ".json", ".csv"))]


def test_what_every_job_runs_reruns_them_all(built):
    everything = built.planned("--forceall")
    with built.edited("workflow/scripts/job.py", "200_000", "300_000"):
        assert built.planned() == everything


@pytest.mark.parametrize(("library", "simulates"), [("numpy", True), ("matplotlib", False)])
def test_a_new_version_reruns_what_depends_on_it(built, library, simulates):
    release = built.folder / "src" / f"{library}-99.dist-info"
    release.mkdir()
    (release / "METADATA").write_text(f"Name: {library}\nVersion: 99\n")
    try:
        planned = built.planned()
    finally:
        shutil.rmtree(release)
    assert "figures/tightness.pdf" in planned
    assert ("results/discrete/hypergeometric/coin-flips.nc" in planned) == simulates


def test_a_second_build_is_refused_and_a_killed_one_leaves_no_lock(built):
    hold = "from continuous_experts._build import lock; lock.hold(); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], cwd=built.build, **pipes) as first:
        first.stdout.readline()
        refusal = built.run("figures/README.md", "--force", fails=True)
        first.kill()
    assert "Another build is running" in refusal and f"process {first.pid}" in refusal
    built.run("figures/README.md", "--force")


def test_on_a_cluster_a_retry_doubles_any_jobs_resources(tmp_path):
    (tmp_path / "Snakefile").write_text(
        'rule fail:\n    shell: "echo {resources.mem_mb} {resources.runtime} >> asked; false"\n'
    )
    profile = ["--profile", ROOT / "profiles/slurm", "--executor", "local", "--cores", "1"]
    subprocess.run([sys.executable, "-m", "snakemake", *profile], cwd=tmp_path, capture_output=True)
    assert (tmp_path / "asked").read_text() == "2000 15\n4000 30\n"


def test_the_first_releases_config_keeps_its_meaning(unbuilt):
    old = ["--configfile", str(ROOT / "tests/samples/config_1.yaml"), "--dry-run", "-p"]
    planned = unbuilt.run("results/discrete/squint/herd.nc", "results/tables/measured.md", *old)
    (line,) = [
        line for line in planned.splitlines() if "--output results/discrete/squint/herd" in line
    ]
    assert '"only_largest": true' in line and '"n": 4096' not in line


@pytest.mark.parametrize(
    ("rule", "wrong", "module", "number"),
    [
        (AnytimeMWU, [1, 0.8], "section_3", "3.4"),
        (Hypergeometric, [1, 0], "section_4_discrete", "4.6"),
    ],
    ids=["a slower rate", "the derivative for the difference"],
)
def test_the_gate_rejects_a_wrong_rule(built, monkeypatch, rule, wrong, module, number):
    right = rule.constants
    monkeypatch.setattr(rule, "constants", lambda self, game: right(self, game) * wrong)
    found = objections(judge_module(module, Results(built.build.glob("results/**/*.nc"))))
    assert any(line.startswith(f"{number} (the library's {rule.name}): fails") for line in found)


def test_the_report_lists_the_paper_first():
    assert sorted(contents.SECTIONS, key=contents.SECTIONS.get)[:5] == list(contents.OF_THE_PAPER)


def test_a_fresh_checkout_plans_a_figure_and_a_game_together(fresh):
    targets = {"figures/figure_1.pdf", "results/discrete/cover/coin-flips.nc"}
    assert fresh.planned(*targets) == fresh.planned(*targets) >= targets


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[cover]", "[covr]", "'covr' is not among the algorithms"),
        ("delta: 0.001", "delta: 1e-3", "continuous.delta: '1e-3' is not of type 'number'. YAML"),
    ],
)
def test_a_bad_config_is_refused(unbuilt, old, new, message):
    with unbuilt.edited(CONFIG, old, new):
        assert message in unbuilt.run("--dry-run", fails=True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rounds:", "round:", "discrete: .*round"),
        ("[0.1, 0.5]", "[0.1, .nan]", r"eps\[1\]: nan is not"),
        ("delta: 0.001}", "delta: .nan}", "refinement.delta: nan is not"),
        ("venue: jmlr", "venue: iclr", "venue: 'iclr' is not one of"),
        ("venue: jmlr", "font_size: .nan", "font_size: nan is not"),
        ("rounds: 300", "rounds: 1e4", "YAML reads 1e4 as text: write 10000"),
        ("[0.1, 0.5]", "[5e-2]", "write 0.05"),
        ("seed: 0", "seed: '7'", "without quotes"),
    ],
)
def test_a_bad_value_is_named(old, new, message):
    config = yaml.safe_load((ROOT / CONFIG).read_text().replace(old, new, 1))
    with pytest.raises(ValueError, match=message):
        validate(config, ROOT / "workflow/schemas/config.schema.yaml")


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("[{name: a, rule: plain-hedge, parameters: {b: 1e-3}}]", "write 0.001"),
        ("[{name: a, rule: 'absent:A'}]", "No module named 'absent'"),
        ("[{name: a, rule: 'json:JSONDecoder'}]", "not a subclass"),
        ("[{name: a, rule: cover, parameters: {p: 1}}]", "takes no arguments"),
        ("[{name: squint, rule: cover}]", "built-in name"),
        ("[{name: a, rule: cover}, {name: a, rule: squint}]", "two different"),
    ],
)
def test_a_bad_entry_is_refused(listed, message):
    """The test above shows that such an error stops the build."""
    with pytest.raises(ValueError, match=message):
        entries.collect("algorithms", yaml.safe_load(listed), contents.built_in("algorithms"))


def test_verify_names_what_a_changed_algorithm_changes(scratch):
    own = own_results("cover")
    with scratch.edited(f"{PACKAGE}/algorithms/two_experts.py", "n mean_", "n 1.01 * mean_"):
        assert simulations(scratch.planned()) == own
        output = scratch.run("verify", fails=True)
    assert "results/discrete/cover/coin-flips.nc: bound, n = 2: was" in output
    assert not re.search(r"hypergeometric\S*\.nc: ", output)


def documented(name):
    page = (ROOT / "docs/extending.md").read_text()
    return re.search(rf"```python\n# (\S*{name})\n(.*?)```", page, re.S).groups()


def test_the_documented_algorithm_joins_every_comparison(scratch):
    path, code = documented("prod.py")
    (scratch.folder / path).write_text(code)
    names = (
        "league",
        "worst_case",
        "measured",
        "guarantees",
        "replication",
        "small_n",
        "declared_bounds",
        "polls",
    )
    tables = [f"results/tables/{name}.md" for name in names]
    with scratch.edited(CONFIG, "[cover]", "[cover, prod]"):
        assert simulations(scratch.planned()) == own_results("prod")
        scratch.run(*tables)
    for table in tables:
        assert "| prod |" in (scratch.build / table).read_text(), table


ODD = "a/b {c} $d_e$ & <i>%"
OPPONENTS = """
class First(ce.Adversary):
    def draw(self, rng, t, game):
        return np.ones((len(t), 1)) * (np.arange(game.n) == 0)
"""


def test_ones_own_entries_join_the_build(scratch):
    (scratch.folder / "mine.py").write_text(documented("mine.py")[1])  # beside the Snakefile
    (scratch.build / "foes.py").write_text("from mine import ce, np\n" + OPPONENTS)
    rules = [{"name": ODD, "rule": "mine:Power", "parameters": {"p": 3}}]
    rules += [{"name": "power-2", "rule": "mine:Power"}, "cover"]
    stem, foes = "a%2Fb %7Bc%7D $d_e$ & %3Ci%3E%", "few-good, {name: first, rule: 'foes:First'}]"
    with scratch.edited(CONFIG, "[cover]", json.dumps(rules)):
        assert re.search(r"numbers match.*\n.* are new", scratch.run("verify"))
    with (
        scratch.edited(CONFIG, "[cover]", json.dumps(rules)),
        scratch.edited(CONFIG, "few-good]", foes),
    ):
        scratch.run("figures/measured.pdf", "figures/worst_case.pdf", "results/tables/league.tex")
        scratch.run("figures/replication.pdf", "figures/small_n.pdf", "figures/guarantees.pdf")
        scratch.run("results/claims/passed")
        with scratch.edited(".test/foes.py", "== 0", "== 1"):
            assert {path.split("/")[-1] for path in simulations(scratch.planned())} == {"first.nc"}
        with scratch.edited(CONFIG, '"p": 3', '"p": 4'):
            planned = scratch.run("--dry-run")
            assert "results/profiles/a%2Fb" in planned and "algorithm=power-2" not in planned
    assert xr.load_dataset(scratch.build / f"results/discrete/{stem}/first.nc").algorithm == ODD
    league = (scratch.build / "results/tables/league.tex").read_text()
    assert r"a/b $\{$c$\}$ $\$$d\_e$\$$ \& $<$i$>$\%" in league


@pytest.mark.parametrize("name", contents.modules("paper/figures"))
def test_a_figure_fits_a_column_and_ignores_the_callers_style(built, name):
    draw = import_module(f"continuous_experts.paper.figures.{name}").draw
    results, pictures = Results(sorted(built.build.glob("results/**/*.nc"))), []
    for theirs in ({}, {"axes.grid": True, "xtick.major.size": 9, "savefig.bbox": "tight"}):
        with matplotlib.rc_context(theirs):
            before, picture = dict(matplotlib.rcParams.copy()), io.BytesIO()
            figure = draw(results, replace(VENUES["jmlr"], column_width=3.25))
            figure.savefig(picture, format="raw", dpi=30)
            assert dict(matplotlib.rcParams.copy()) == before
        pictures.append(picture.getvalue())
    assert figure.get_figheight() <= 9 and pictures[0] == pictures[1]
    with figure.page.style():
        left, _, right, _ = figure.get_tightbbox().extents
    assert left > -0.02 and right < 3.27  # no text is cut off


def test_a_venue_sets_the_width_and_the_font(scratch):
    picture = scratch.build / "figures/figure_1.pdf"
    assert b"/MediaBox [ 0 0 432 " in picture.read_bytes() and b"Cmr10" in picture.read_bytes()
    scratch.run("figures/figure_1.pdf", "--config", "figures={venue: icml, headline: hide}")
    assert b"/MediaBox [ 0 0 234 " in picture.read_bytes() and b"Cmr10" not in picture.read_bytes()


@pytest.mark.parametrize("name", ["a_b", "<i>", "{c}", "a\\b", "Łódź", "Ηλίας"])
def test_computer_modern_leaves_to_times_what_it_would_misprint(name):
    figure, (axes,) = VENUES["jmlr"].panels()
    with VENUES["jmlr"].style():
        odd, usual = axes.set_title(name), axes.set_xlabel(r"\$5 for $x_{1}$")
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    assert (odd.get_fontfamily(), usual.get_fontfamily()) == (["STIXGeneral"], ["cmr10"])


def test_a_false_claim_fails_the_build_and_leaves_the_table(scratch):
    path, code = documented("ours.py")
    (scratch.folder / path).write_text(
        code + code.replace("coin_flips", "false").replace("X.1", "X.2").replace("0.9", "0.1")
    )
    said = scratch.run("results/claims/passed", fails=True)
    assert "X.2 (" in said and said.endswith("Log: logs/gate.log\n")
    table = (scratch.build / "results/tables/claims.md").read_text()
    assert re.search(r"\| X\.1 \|.*\| holds", table) and re.search(r"\| X\.2 \|.*\| fails", table)


def test_the_documented_potential_joins_the_build(scratch):
    page = (ROOT / "docs/potentials.md").read_text()
    (scratch.folder / "my_potential.py").write_text(
        re.search(r"```python\n(.*?)```", page, re.S)[1]
    )
    entry = re.search(r"```yaml\n- (.*)", page)[1]
    with scratch.edited(".test/config/config.yaml", "[cover]", f"[cover, {entry}]"):
        scratch.run("results/discrete/my-normal/few-good.nc")
    game = xr.load_dataset(scratch.build / "results/discrete/my-normal/few-good.nc")
    assert "derived numerically" in game.source and 0 < game.worst_ratio.max() <= 1


def test_a_crashed_claim_fails_every_build(scratch):
    module = "src/continuous_experts/paper/claims/section_4_discrete.py"
    with scratch.edited(module, "\n@claim(", "\nassert False\n@claim("):
        assert "section_4_discrete.py" in scratch.run("statements", fails=True)
        for target in ("statements", "all", "paper"):
            assert "results/claims/section_4_discrete.json" in scratch.planned(target)


def test_a_claim_follows_the_users_own_module(scratch):
    path, code = documented("ours.py")
    (scratch.folder / path).write_text("import mine\n" + code.replace("=0.9 *", "=mine.LIMIT *"))
    (scratch.folder / "mine.py").write_text("LIMIT = 0.9")
    figure, code = documented("ratio.py")
    (scratch.folder / figure).write_text(code)
    scratch.run("results/claims/ours.json", "figures/ratio.pdf")
    assert not scratch.planned("results/claims/ours.json")
    with scratch.edited("mine.py", "0.9", "0.1"):
        assert scratch.planned("results/claims/ours.json") == {"results/claims/ours.json"}


@pytest.mark.parametrize(("number", "message"), [("4.9", "2 claims have"), ("X.1", "claim 4.6")])
def test_each_statement_has_one_claim(unbuilt, number, message):
    module = "src/continuous_experts/paper/claims/section_4_discrete.py"
    with unbuilt.edited(module, '"4.6"', f'"{number}"'):
        assert message in unbuilt.run("--dry-run", fails=True)


@pytest.mark.slow
def test_a_killed_build_resumes_on_one_core_to_the_same_numbers(built, fresh):
    project, wanted = fresh, len(list(built.build.glob("results/**/*.nc")))
    process = project.start("--cores", "4", "--quiet", "all")
    while len(list(project.build.glob("results/**/*.nc"))) < wanted / 2:
        assert process.poll() is None
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (project.build / "results/claims/passed").exists()
    project.run("--cores", "1")
    assert_same_results(built.build, project.build)
