"""What was written against the first release keeps working."""

import math
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._jit import SCALAR, VECTOR, jit_finite, kernel
from continuous_experts.adversaries.base import CompiledAdversary
from continuous_experts.algorithms.base import CompiledAlgorithm

PATHS = {
    "special": "m0 phi lam quantile",
    "learner": "Learner replay",
    "combination": "combine Combiner",
    "game": "simulate",
    "diffusion": "diffuse",
    "state": "Game State",
    "cli": "main MAX_CELLS",
    "cli.command": "run",
    "combination.losses": "Loss",
    "reading.options": "Options",
    "algorithms.base": "Algorithm CompiledAlgorithm",
    "adversaries.base": "Adversary Covariance",
    "adversaries.herd": "Herd",
    "bench.report": "Report",
    "bench.stated": "History",
    "bench.comparison": "Comparison",
    "paper.verdicts": "Check Outcome claim",
    "paper.style": "Page colour BOUND",
    "paper.notebook": "built say show show_figure show_table",
    "pipeline.typeset": "as_csv as_latex",
    "pipeline.site.assemble": "build",
    "pipeline.reference": "verify accept",
}


@pytest.mark.parametrize("module", PATHS)
def test_import_paths(module):
    assert set(PATHS[module].split()) <= set(dir(import_module(f"continuous_experts.{module}")))


def test_an_old_path_gives_the_very_module():
    program = (
        "import continuous_experts as ce, continuous_experts.combination.combiner as old; "
        "from continuous_experts import cli; "
        "assert old.Combiner is ce.Combiner is ce.combination.Combiner; "
        "assert cli is ce.forecast.cli and old.__spec__.name == old.__name__"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    with pytest.raises(ModuleNotFoundError, match="absent"):
        import_module("continuous_experts.reading.absent")


@jit_finite
def _top(values):
    return values.max()


@kernel(SCALAR, VECTOR, VECTOR, VECTOR, VECTOR, VECTOR)
def _softmax(time, behind, pi, numbers, out, room):
    out[:] = pi * np.exp(numbers[0] / math.sqrt(time) * (behind - _top(behind)))


@kernel(VECTOR, VECTOR, VECTOR)
def _steer(p, share, out):
    out[:] = -1.0 if p[0] < share[0] else 1.0
    out[0] = -out[0]


class Hedge(CompiledAlgorithm):
    kernel = _softmax

    def constants(self, game):
        return np.array([math.sqrt(math.log(game.n))])

    def factor(self, game, eps):
        return 2 * math.sqrt(math.log(game.n))


class Steering(CompiledAdversary):
    kernel = _steer

    def draw(self, rng, t, game):
        return np.where(t > 90, np.inf, 0.35)[:, None]


def test_kernels_declared_by_position():
    own, built_in = (
        ce.simulate(Hedge(), Steering(), 5, 100),
        ce.simulate("mwu-anytime", "herd", 5, 100),
    )
    np.testing.assert_allclose(own.regret, built_in.regret, atol=1e-10)
    np.testing.assert_allclose(own.worst_ratio, built_in.worst_ratio, atol=1e-10)
    np.testing.assert_allclose(
        *(ce.replay(rule, [[1, -1, 0]] * 3).weights for rule in (Hedge(), "mwu-anytime"))
    )


def test_the_stub_names_every_export():
    stub = Path(ce.__file__).with_suffix(".pyi").read_text().splitlines()
    assert sorted(stub) == sorted(
        f"from .{home} import {name} as {name}" for name, home in ce._HOMES.items()
    )


@pytest.mark.slow
def test_exports_have_their_types(tmp_path):
    code = "import continuous_experts as ce\nreveal_type(ce.simulate)\nce.simulte"
    command = [sys.executable, "-m", "mypy", "-c", code]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "rounds: " in said and 'no attribute "simulte"' in said


def test_a_built_in_class_is_reached_through_its_package():
    program = "import continuous_experts as ce; ce.adversaries.herd.Herd(); ce.algorithms.mwu.Hedge"
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("own", [None, lambda self, x: x])
def test_a_rule_may_use_the_name_formula_for_itself(own):
    class Lazy(ce.Algorithm):
        formula = own

        def weights(self, state):
            return np.ones_like(state.regret) * state.game.prior

        def bound(self, state, eps):
            return 2 * state.t

    assert ce.check(Lazy(), effort=0.002).holds
