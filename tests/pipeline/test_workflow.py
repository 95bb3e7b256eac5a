"""The tiny DAG, built in a copy of the project so that its sources can be edited."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
import xarray as xr
from same_results import assert_same_results

ROOT = Path(__file__).parents[2]
PACKAGE = "src/continuous_experts"
CONFIG = ".test/config/config.yaml"


class Project:
    def __init__(self, folder):
        self.folder, self.build = folder, folder / ".test"
        for part in ("workflow", "profiles", "src", "notebooks/source", ".test/config"):
            shutil.copytree(ROOT / part, folder / part)
        for part in ("Snakefile", "environment.yml"):
            shutil.copy(ROOT / part, folder)

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *arguments, "--directory", ".test"],
            cwd=self.folder, env=os.environ | {"PYTHONPATH": str(self.folder / "src")},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, start_new_session=True,
        )  # fmt: skip

    def run(self, *arguments, fails=False):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output[-6000:]
        return output

    def planned(self, *arguments):
        """The first output of each job that would run."""
        return set(re.findall(r"^ +output: ([^,\s]+)", self.run(*arguments, "--dry-run"), re.M))

    @contextmanager
    def edited(self, name, old, new):
        path = self.folder / name
        text, stamp = path.read_text(), path.stat().st_mtime_ns
        assert old in text
        path.write_text(text.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(text)
            os.utime(path, ns=(stamp, stamp))


def simulations(outputs):
    return {output for output in outputs if output.endswith(".nc")}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("built"))
    project.run()
    return project


@pytest.fixture
def scratch(built, tmp_path):
    """The same build, put back as it was afterwards."""
    shutil.copytree(built.folder, tmp_path / "kept")
    yield built
    shutil.rmtree(built.folder)
    shutil.copytree(tmp_path / "kept", built.folder)


def test_every_claim_holds_and_the_numbers_are_the_references(built):
    verdicts = json.loads((built.build / "results/tables/claims.json").read_text())
    assert [(v["verdict"], v["control_rejected"]) for v in verdicts] == [("holds", True)] * 25
    assert "numbers match" in built.run("verify")


def test_results_describe_themselves(built):
    result = xr.load_dataset(built.build / "results/discrete/hypergeometric/coin-flips.nc")
    assert set(result.dims) == {"n", "path", "t", "eps"}
    assert all(variable.attrs["long_name"] for variable in result.variables.values())
    names = "format_version algorithm adversary parameters seed commit versions"
    assert set(names.split()) <= set(result.attrs)


def test_a_second_run_does_nothing(built):
    assert not built.planned()


def test_editing_a_plot_redraws_that_plot(built):
    with built.edited(f"{PACKAGE}/paper/figures/figure_1.py", "potential", "Potential"):
        assert built.planned() == {"figures/figure_1.pdf", "figures/README.md"}


def test_a_new_font_size_redraws_and_simulates_nothing(built):
    with built.edited(CONFIG, "font_size: 9", "font_size: 11"):
        planned = built.planned()
    assert "figures/tightness.pdf" in planned
    assert not [output for output in planned if output.startswith("results/")]


def test_the_papers_claims_need_no_rival(built):
    planned = built.planned("paper", "--forceall")
    assert "results/tables/claims.json" in planned
    assert not [output for output in planned if "cover" in output or "profiles" in output]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("[cover]", "[covr]", "'covr' is not among the algorithms"), ("rounds:", "round:", "round")],
)
def test_a_bad_config_is_refused(built, old, new, message):
    with built.edited(CONFIG, old, new):
        assert message in built.run("--dry-run", fails=True)


def test_verify_names_what_a_changed_algorithm_changes(scratch):
    own = {"results/discrete/cover/coin-flips.nc", "results/profiles/cover.nc"}
    with scratch.edited(
        f"{PACKAGE}/algorithms/two_experts.py", "[first, 1 - first]", "[first, 1.01 - first]"
    ):
        assert simulations(scratch.planned()) == own
        output = scratch.run("verify", fails=True)
    assert "results/discrete/cover/coin-flips.nc: regret, n = 2: was" in output
    assert not re.search(r"hypergeometric\S*\.nc: ", output)


def documented(name):
    page = (ROOT / "docs/extending.md").read_text()
    return re.search(rf"```python\n# (\S+{name})\n(.*?)```", page, re.S).groups()


def test_the_documented_algorithm_joins_every_comparison(scratch):
    path, code = documented("prod.py")
    (scratch.folder / path).write_text(code)
    names = ("measured", "guarantees", "replication", "small_n", "declared_bounds", "polls")
    tables = [f"results/tables/{name}.md" for name in names]
    with scratch.edited(CONFIG, "[cover]", "[cover, prod]"):
        assert simulations(scratch.planned()) == {
            "results/discrete/prod/coin-flips.nc",
            "results/profiles/prod.nc",
        }
        scratch.run(*tables)
    for table in tables:
        assert "| prod |" in (scratch.build / table).read_text(), table


def test_a_false_claim_fails_the_build_and_leaves_the_table(scratch):
    path, code = documented("ours.py")
    (scratch.folder / path).write_text(
        code + code.replace("coin_flips", "false").replace("X.1", "X.2").replace("0.9", "0.1")
    )
    assert "X.2 (" in scratch.run("results/claims/passed", fails=True)
    table = (scratch.build / "results/tables/claims.md").read_text()
    assert re.search(r"\| X\.1 \|.*\| holds", table) and re.search(r"\| X\.2 \|.*\| fails", table)


@pytest.mark.slow
def test_a_killed_build_resumes_on_one_core_to_the_same_numbers(built, tmp_path):
    project, wanted = Project(tmp_path), len(list(built.build.glob("results/**/*.nc")))
    process = project.start("--cores", "4", "--quiet", "all")
    while len(list(project.build.glob("results/**/*.nc"))) < wanted / 2:
        assert process.poll() is None
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not (project.build / "results/claims/passed").exists()
    project.run("--cores", "1")
    assert_same_results(built.build, project.build)
