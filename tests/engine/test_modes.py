"""Small jobs run as Python, and large ones compiled. Both must give the same numbers."""

import json
import math
import os
import pty
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts._jit import compiler, entry, mode, pcg64
from continuous_experts._jit.helpers import FUSED
from continuous_experts.adversaries import ADVERSARIES, COVARIANCES
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.kernels import Array, CompiledAlgorithm, compiled

PACKAGE = Path(ce.__file__).parent
GAINS = np.random.default_rng(0).uniform(-1, 1, (60, 3))


def assert_modes_agree(call):
    results = []
    for small in (True, False):
        with mode.job(small):
            results.append(call().drop_vars(["worst_t", "worst_eps"], errors="ignore"))  # ties
    xr.testing.assert_allclose(*results, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("rule", ALGORITHMS.classes)
def test_every_rule_plays_alike_in_both_modes(rule):
    assert_modes_agree(lambda: ce.simulate(rule, "uniform-gains", 2, 40))
    assert_modes_agree(lambda: ce.replay(rule, [[1, -1]] * 500 + [[-1, 1]] * 5))
    if rule not in ("cover", "two-expert-anytime"):
        assert_modes_agree(lambda: ce.simulate(rule, "uniform-gains", 37, 20))
        assert_modes_agree(lambda: ce.simulate(rule, "herd", 2, 30, prior=[1e-12, 1 - 1e-12]))
        assert_modes_agree(lambda: ce.simulate(rule, "uniform-gains", 1, 3))


@pytest.mark.parametrize("name", [*ADVERSARIES.classes, *COVARIANCES.classes])
@pytest.mark.parametrize("rule", ["hypergeometric", "mwu-fixed"])
def test_every_adversary_plays_alike_in_both_modes(rule, name):
    run = ce.simulate if name in ADVERSARIES.classes else ce.diffuse
    assert_modes_agree(lambda: run(rule, name, 20, 30, 2))


def test_combine_and_the_special_functions_agree_in_both_modes():
    forecasts = np.where(GAINS > 0.8, np.nan, GAINS)
    assert_modes_agree(lambda: ce.combine(forecasts, GAINS[:, 0] / 2, delay=2))
    alpha, a = np.r_[0, np.geomspace(1e-9, 1e300, 50)], np.linspace(0, 800, 50)
    assert_modes_agree(lambda: xr.Dataset({"lam": ("i", ce.lam(alpha)), "m0": ("j", ce.m0(a))}))


def test_a_large_job_leaves_no_trace_in_a_small_one():
    before = ce.simulate("hypergeometric", "coin-flips", 7, 30)
    with mode.job(small=False):
        for _ in range(2):
            ce.simulate("hypergeometric", "coin-flips", 7, 30)
    xr.testing.assert_identical(ce.simulate("hypergeometric", "coin-flips", 7, 30), before)


@pytest.mark.parametrize("saved_at", [5, 30, 31, 45])
def test_resuming_is_exact_across_the_change_of_mode(saved_at, tmp_path, monkeypatch):
    monkeypatch.setattr(mode, "_SMALL_JOB", 30 * (3 + 16))  # thirty rounds
    unbroken, resumed = ce.Learner("hypergeometric", 3), ce.Learner("hypergeometric", 3)
    for t, gains in enumerate(GAINS):
        if t == saved_at:
            resumed.save(tmp_path / "learner.nc")
            resumed = ce.Learner.load(tmp_path / "learner.nc")
        unbroken.update(gains)
        resumed.update(gains)
    assert (resumed.weights == unbroken.weights).all()

    outcomes, first = GAINS.sum(axis=1), ce.Combiner(3)
    first.run(GAINS[:saved_at], outcomes[:saved_at])
    first.save(tmp_path / "combiner.nc")
    rest = ce.Combiner.load(tmp_path / "combiner.nc").run(GAINS[saved_at:], outcomes[saved_at:])
    whole = ce.Combiner(3).run(GAINS, outcomes)
    for name in ("prediction", "bound", "regret"):
        assert (rest[name].values == whole[name].values[saved_at:]).all()


def test_a_users_kernel_is_compiled_in_a_small_job_too():
    @compiled
    def weigh(t: float, weights: Array) -> None:
        weights[0], weights[1] = math.exp(math.log(t - 1)), 1.0  # Python refuses log(0)

    rule = type("Own", (CompiledAlgorithm,), {"kernel": weigh})()
    np.testing.assert_allclose(ce.replay(rule, [[0, 0]] * 2).weights, [[0, 1], [0.5, 0.5]])


def test_numpy_draws_if_numba_lacks_its_private_tables(monkeypatch):
    with mode.job(small=False):
        usual = ce.diffuse("mwu-fixed", "independent", 4, 12)
        monkeypatch.setattr(pcg64, "HAS_TABLES", False)
        monkeypatch.delattr(pcg64, "draw")
        xr.testing.assert_identical(ce.diffuse("mwu-fixed", "independent", 4, 12), usual)


SMALL_JOBS = """
import sys, continuous_experts as ce
from continuous_experts.forecast.cli import main
ce.simulate("hypergeometric", "coin-flips", 16, 100, 4, workers=2)
ce.diffuse("mwu-anytime", "reacting", 4, 100)
ce.replay("squint", [[1, 0]] * 50)
ce.Learner("nested-hedge", 5).update([1, 0, 0, 0, 0])
ce.combine([[9, 12], [11, 15]], [10, 12])
ce.Combiner(2).run([[9, 12]], [10])
ce.lam(3), ce.phi(1, 2)
main(["combine", "examples/synthetic_forecasts.csv", "--target", "demand"])
assert "numba" not in sys.modules
"""


def test_small_jobs_do_not_even_import_numba():
    subprocess.run([sys.executable, "-c", SMALL_JOBS], cwd=PACKAGE.parents[1], check=True)


def on_a_terminal(code, folder, **settings):
    """What a program printed, and what it said on its terminal."""
    screen, terminal = pty.openpty()
    printed = subprocess.check_output(
        [sys.executable, "-c", f"import json, continuous_experts as ce; print({code})"],
        env={"PYTHONPATH": str(folder), "HOME": os.devnull, **settings},
        stderr=terminal,
    )
    os.write(terminal, b".")  # so that there is something to read
    return json.loads(printed), os.read(screen, 1000).decode()


LARGE_JOB = "ce.m0([1.0] * 3000)[0]"
M0_OF_1 = pytest.approx(-0.2070216633553)  # e - sqrt(pi) erfi(1)


@pytest.fixture
def fresh(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(PACKAGE, tmp_path / "first" / PACKAGE.name, ignore=ignored)


def test_a_compile_says_so_once_and_survives_a_move(fresh, tmp_path):
    value, said = on_a_terminal(LARGE_JOB, fresh.parent)
    assert value == M0_OF_1 and "Compiling" in said
    kept = sorted(path.relative_to(fresh) for path in fresh.rglob("*.nb?"))
    assert kept and max(len(str(path)) for path in kept) < 100

    moved = shutil.move(fresh.parent, tmp_path / "second") / PACKAGE.name
    assert on_a_terminal(LARGE_JOB, moved.parent) == (value, ".")
    assert sorted(path.relative_to(moved) for path in moved.rglob("*.nb?")) == kept


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[: len(data) // 2]])
def test_damaged_compiled_code_is_written_again(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr(compiler, "_cache_folder", lambda: tmp_path)

    def double(x):
        return 2 * x

    assert entry(double)(2.0) == 4
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert entry(double)(3.0) == 6
    assert compiler.entry(double, [1.0], FUSED, allocates=True).stats.cache_hits


def test_a_program_can_switch_numba_off(monkeypatch):
    usual = ce.simulate("uniform", "alternating", 16, 2000)
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    assert mode.in_python()
    xr.testing.assert_allclose(ce.simulate("uniform", "alternating", 16, 2000), usual)


def test_it_works_where_nothing_can_be_written(fresh):
    """Root may write anywhere, so files stand where the folders of a cache would go."""
    for module in list(fresh.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    value, said = on_a_terminal(LARGE_JOB, fresh.parent)
    assert value == M0_OF_1 and "Set NUMBA_CACHE_DIR" in said


def test_numba_can_be_switched_off():
    game = "float(ce.simulate('hypergeometric', 'few-good', 400, 100).regret.sum())"
    value, said = on_a_terminal(game, PACKAGE.parent, NUMBA_DISABLE_JIT="1")
    said = re.sub(r"\r(hypergeometric against [^\r]*| *)", "", said)  # progress, if it was slow
    assert value == pytest.approx(eval(game), rel=1e-9) and said == "."
