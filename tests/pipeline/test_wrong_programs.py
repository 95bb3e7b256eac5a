"""Each is a plausible slip. The tiny build's claims must fail on it, without the reference."""

import re

import pytest

SLIPS = {  # the file, its right text, and the slip
    "the rule plays the derivative": (
        "algorithms/hypergeometric",
        "0.0 if game.continuous else 1.0",
        "0.0",
    ),
    "the rule does not halve": ("algorithms/hypergeometric", "[1 / self.divisor,", "[1.0,"),
    "the bound has 1/eps": (
        "algorithms/_factor",
        "(1 - distinct) / distinct",
        "1 / distinct",
    ),
    "the preprint's rate": (
        "algorithms/mwu",
        "math.sqrt(2 * math.log(game.experts) /",
        "math.sqrt(0.5 * math.log(game.experts) /",
    ),
    "the rate decays as 1/t": ("algorithms/mwu", "decaying / math.sqrt(t)", "decaying / t"),
    "the derivative weights ignore the shift": (
        "algorithms/derivative",
        "clock = t + constants.shift",
        "clock = t",
    ),
    "the derivative weights take a difference": (
        "algorithms/derivative",
        "_DERIVATIVE = 0.0",
        "_DERIVATIVE = 1.0",
    ),
    "the derivative weights halve": ("algorithms/derivative", "_UNHALVED = 1.0", "_UNHALVED = 0.5"),
    "the yardstick ignores the shift": (
        "algorithms/derivative",
        "np.sqrt(t + self.shift)",
        "np.sqrt(t + 0.0)",
    ),
    "the master charges this round's cost": (
        "algorithms/nested",
        "cost = _schedule(t - 1, constants, k)",
        "cost = _schedule(t, constants, k)",
    ),
    "the master forgets the shares": (
        "algorithms/nested",
        "log_q = log_share + theta",
        "log_q = theta",
    ),
    "a learner's weights are not normalised": (
        "algorithms/nested",
        "exp(log_q - new_log_unit) / mass",
        "exp(log_q - new_log_unit)",
    ),
    "a holder lets go late at a tie": (
        "algorithms/nested",
        "square < held_to**2 * power",
        "square <= held_to**2 * power",
    ),
    "the full bound leaves out the costs": (
        "algorithms/nested",
        "log_share - theta * cost",
        "log_share",
    ),
    "the ladder charges full costs": ("algorithms/ladder", "constants.lag) / 2", "constants.lag)"),
    "the ladder's clock lags in continuous time": (
        "algorithms/ladder",
        "0.0 if game.continuous else 1.0",
        "1.0",
    ),
    "a wrong series": ("special/series", "(2 * k - 1)) for k", "(2 * k + 1)) for k"),
    "lambda loses its 2": ("special/__init__", "np.sqrt(2 * a).reshape", "np.sqrt(a).reshape"),
    "phi is not cut at 0": (
        "special/series",
        "max(scale * part[i] + shift, 0.0)",
        "(scale * part[i] + shift)",
    ),
    "the rank is rounded down": (
        "special/quantiles",
        "np.ceil(product)",
        "np.maximum(np.floor(product), 1)",
    ),
    "coins are 0 or 1": ("adversaries/noise", "(2 * _BITS - 1)", "(1 * _BITS)"),
    "the sprinter loses": ("adversaries/stalling", "self.k, 1.0, -1.0", "self.k, -1.0, 1.0"),
    "the noise is uniform": (
        "adversaries/base",
        "normals(rng, len(t), self._motions(game))",
        "rng.uniform(-1, 1, (len(t), self._motions(game)))",
    ),
    "the player earns the plain mean": ("engine/rounds", "earned / mass", "gains.mean() - origin"),
    "the round is off by one": (
        "engine/match",
        "continuous else ended",
        "continuous else ended + 1",
    ),
    "dt for its root": (
        "engine/match",
        "np.sqrt(ended - began)",
        "ended - began",
    ),
    "only the best expert is checked": (
        "engine/records",
        "regret.size if factors.size > 1 else 1",
        "1",
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_each_slip_can_be_made(slip, request):
    file, right, _ = SLIPS[slip]
    assert right in (request.config.rootpath / f"src/continuous_experts/{file}.py").read_text()


@pytest.fixture(scope="module")
def project(make_project):
    return make_project()


@pytest.mark.slow
@pytest.mark.parametrize("slip", SLIPS)
def test_the_claims_catch(slip, project):
    file, right, wrong = SLIPS[slip]
    with project.edited(f"src/continuous_experts/{file}.py", right, wrong):
        said = project.run("results/claims/passed", fails=True)
    assert re.findall(r"^Failed: (.*)", said, re.M) == ["gate"], said  # a verdict, and not a crash
