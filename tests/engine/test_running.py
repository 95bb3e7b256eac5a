"""Workers, interruption, and random streams."""

import os
import pty
import signal
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import continuous_experts as ce
from continuous_experts.adversaries import ADVERSARIES, COVARIANCES, _draws
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.diffusion import continuous_match
from continuous_experts.engine import play
from continuous_experts.game import discrete_match


class Squares(ce.Algorithm):
    def weights(self, state):
        return state.regret.clip(0) ** 2


@pytest.mark.parametrize(
    ("run", "rule", "opponent"),
    [
        (ce.simulate, "hypergeometric", "coin-flips"),
        (ce.simulate, "normalhedge", "comb"),
        (ce.simulate, Squares(), "few-good"),
        (ce.diffuse, "mwu-anytime", "reacting"),
    ],
)
def test_any_number_of_workers_gives_the_same_numbers(run, rule, opponent):
    alone = run(rule, opponent, 20, 100, 7)
    for workers in (2, 3, 50):
        xr.testing.assert_identical(run(rule, opponent, 20, 100, 7, workers=workers), alone)
    with pytest.raises(ValueError, match="workers"):
        run(rule, opponent, 20, 100, workers=0)


def test_every_built_in_pairing_is_compiled():
    built_in = [
        name for name, rule in ALGORITHMS.classes.items() if ce.Algorithm not in rule.__bases__
    ]
    assert len(built_in) >= 19
    for name in built_in:
        matches = [discrete_match(name, other, 2, 5) for other in ADVERSARIES.classes]
        matches += [continuous_match(name, other, 2, 5) for other in COVARIANCES.classes]
        assert all(play.runs_compiled(match) for match in matches if not match.objection), name


def test_a_long_run_shows_progress_and_stops_at_ctrl_c():
    code = "import continuous_experts as ce; "
    code += "ce.simulate('hypergeometric', 'coin-flips', 999, 10**10, 2, workers=2)"
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-c", code],
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            os.close(terminal)
            shown = b""
            while b"s left" not in shown:
                shown += os.read(screen, 1000)
            assert b"hypergeometric against coin-flips: 0%" in shown
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT  # the run itself would take hours
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.Philox])
def test_the_noise_is_numpys_to_the_bit(kind):
    ours, numpys = (np.random.Generator(kind(7)) for _ in range(2))
    chances = np.linspace(0, 1, 500)
    for _ in range(2):  # the second time, from where the first left the generator
        normals = _draws.normals(ours, 400, 500)
        assert np.abs(normals).max() > 3.7  # the ziggurat's tail
        assert (normals == numpys.standard_normal((400, 500))).all()
        assert (_draws.uniforms(ours, 3, 5) == numpys.uniform(-1, 1, (3, 5))).all()
        expected = np.where(numpys.random((4, 500)) < chances, 1, -1)
        assert (_draws.signs(ours, 4, chances) == expected).all()
