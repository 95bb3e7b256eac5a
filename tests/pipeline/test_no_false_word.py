"""A build must not pass off an old output as new, nor give a verdict that it has not reached."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from continuous_experts.paper.notebook import execute
from continuous_experts.paper.results import Results

ROOT = Path(__file__).parents[2]
PACKAGE = "src/continuous_experts"
GAME = "results/discrete/hypergeometric/coin-flips.nc"
RULE = f"{PACKAGE}/algorithms/hypergeometric.py"


def test_only_a_build_that_has_judged_gives_a_verdict(fresh):
    shutil.copytree(ROOT / "results/tables", fresh.build / "results/tables")  # as in a clone
    said = fresh.run("--until", "gallery")
    assert "Done." in said and "hold" not in said
    assert "hold" not in fresh.run("--until", "gallery")


def test_a_touch_gives_no_verdict(scratch):
    with scratch.edited(f"{PACKAGE}/paper/claims/appendix_a.py", "30 points", "thirty points"):
        assert "hold" not in scratch.run("statements", "--touch")


def test_the_quick_build_gives_its_own_verdict(built):
    said = built.run("statements")
    assert said.endswith("\n25 of 25 statements hold.\nOpen next: results/statements.md\n")
    page = (built.build / "results/statements.md").read_text(encoding="utf-8")
    assert page.count(" | holds | ") == 25 and "(../figures/theorem_4_6.png)" in page


@pytest.mark.parametrize("touched", [False, True])
def test_results_that_were_copied_in_do_not_outlive_an_edit(built, fresh, touched):
    fresh.planned(GAME)  # so the copy is newer than all that the build knows of
    (fresh.build / GAME).parent.mkdir(parents=True)
    shutil.copy(built.build / GAME, fresh.build / GAME)
    if touched:
        fresh.run(GAME, "--touch")
        assert not fresh.planned(GAME)
    with fresh.edited(RULE, "divisor = 2.0", "divisor = 1.0"):
        assert fresh.planned(GAME) == {GAME}


def test_after_a_touch_a_newly_imported_file_is_followed(scratch):
    with scratch.edited(RULE, "from .base", "from . import squint\nfrom .base"):
        scratch.run(GAME, "--touch")
        assert not scratch.planned(GAME)
        with scratch.edited(f"{PACKAGE}/algorithms/squint.py", "1e-10", "1e-11"):
            assert scratch.planned(GAME) == {GAME}


FALSE_CLAIM = """
from ..verdicts import Check, Outcome, claim


@claim("X.2", "The paper's rule has no regret")
def no_regret(res):
    games = res.all("discrete/hypergeometric/*", required=False)
    most = max([float(game.regret.max()) for game in games], default=0)
    yield Check("regret", "simulated", "", "less", lambda delta: Outcome(0.1 - delta - most))
"""


@pytest.mark.parametrize("module", ["ours", "appendix_a"])
def test_a_users_claim_gets_its_inputs_whatever_it_calls_them(scratch, module):
    with (scratch.folder / PACKAGE / f"paper/claims/{module}.py").open("a") as file:
        file.write(FALSE_CLAIM)
    said = scratch.run("results/claims/passed", fails=True)
    assert "X.2 (regret): fails" in said and "hold" not in said

    shutil.copy(ROOT / "results/tables/claims.json", scratch.build / "results/tables")  # as git may
    assert "X.2 (regret): fails" in scratch.run("results/claims/passed", fails=True)


@pytest.mark.parametrize("required", [True, False])
def test_a_planned_result_that_was_not_given_is_an_error(required):
    results = Results([], planned=[GAME])
    with pytest.raises(LookupError, match=r"coin-flips.nc, which is not among its inputs"):
        results.all("discrete/*/*", required)
    assert results.all("continuous/*/*", required=False) == []


@pytest.mark.parametrize(
    ("old", "new"), [("for a known horizon", "given the horizon"), ("# the master", "# a master")]
)
def test_a_notebook_that_prints_source_follows_its_text(built, old, new):
    with built.edited(f"{PACKAGE}/paper/rules.py", old, new):
        planned = built.planned()
    assert "notebooks/1_the_game.ipynb" in planned
    assert "notebooks/5_your_forecasts.ipynb" not in planned


def test_an_editors_lock_files_are_not_read(scratch):
    folders = ("algorithms", "paper/figures", "paper/claims", "../../notebooks/source")
    for folder in folders:
        (scratch.folder / PACKAGE / folder / ".#mwu.py").symlink_to("someone@somewhere.1234")
        (scratch.folder / PACKAGE / folder / "._mwu.py").write_bytes(b"\0\5")  # as macOS leaves
    (scratch.folder / "proofs/.#Ito.v").symlink_to("someone@somewhere.1234")
    assert not scratch.planned()
    code = "import continuous_experts as ce; ce.Learner('mwu-anytime', 2); ce.catalogue()"
    subprocess.run([sys.executable, "-c", code], cwd=scratch.folder / "src", check=True)


def test_a_notebook_runs_on_a_cluster(tmp_path, monkeypatch):
    """There the temporary folder has a long name, and the site has a kernel named python3."""
    long = tmp_path / ("x" * 100)
    kernel = long / "kernels" / "python3"
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "site"}))
    monkeypatch.setattr("tempfile.tempdir", str(long))
    monkeypatch.setenv("JUPYTER_PATH", str(long))
    (tmp_path / "n.py").write_text("# %%\nimport sys\nprint(sys.prefix)\n")
    execute(str(tmp_path / "n.py"), str(tmp_path / "n.ipynb"))
    (cell,) = json.loads((tmp_path / "n.ipynb").read_text())["cells"]
    assert cell["outputs"][0]["text"] == [sys.prefix + "\n"]


def test_without_fcntl_it_says_that_it_needs_wsl(unbuilt):
    code = "import sys, snakemake.cli; sys.modules['fcntl'] = None; snakemake.cli.main(['-n'])"
    settings = os.environ | {"PYTHONPATH": str(unbuilt.folder / "src")}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=unbuilt.folder, env=settings, capture_output=True
    )
    _, said = done.stderr.decode().splitlines()  # the first line names the profile
    assert done.returncode and "WSL" in said


def test_a_job_that_crashes_ends_the_build_with_its_cause(scratch):
    with scratch.edited(f"{PACKAGE}/paper/figures/figure_1.py", "451)", "1 // 0)"):
        said = scratch.run("figures/figure_1.pdf", fails=True)
    assert said.endswith(
        "Failed: figure\n  ZeroDivisionError: integer division or modulo by zero\n"
        "  Log: logs/figures/figure_1.log\n"
    )
