import tracemalloc

import numpy as np
import pytest
import reference
import xarray as xr

import continuous_experts as ce
from continuous_experts.adversaries import ADVERSARIES, COVARIANCES
from continuous_experts.algorithms.hypergeometric import Hypergeometric
from continuous_experts.engine import play
from continuous_experts.kernels import Array, CompiledAlgorithm, compiled
from continuous_experts.state import Game, State


class Interpreted(Hypergeometric):
    """The same rule, kept out of the compiled loop, with a record of all that it saw."""

    def start(self, game):
        self.seen = []
        return {}

    def update(self, state, gains, excess):
        self.seen.append((state.t, gains.copy(), state.regret.copy()))


class PlainHedge(ce.Algorithm):
    def weights(self, state):
        return np.exp(np.sqrt(np.log(state.game.n) / state.t) * state.regret)


@pytest.mark.parametrize("prior", [None, [0.01, 0.09, 0.2, 0.3, 0.4]])
@pytest.mark.parametrize("opponent", [*ADVERSARIES.classes, "independent"])
def test_compiled_and_numpy_loops_agree(opponent, prior):
    run = ce.diffuse if opponent == "independent" else ce.simulate
    fast, slow = (
        run(r, opponent, 5, 200, 3, prior=prior) for r in (Hypergeometric(), Interpreted())
    )
    ties = ["worst_t", "worst_eps"]
    xr.testing.assert_allclose(fast.drop_vars(ties), slow.drop_vars(ties), rtol=0, atol=1e-9)


def test_loops_agree_across_blocks():
    fast, slow = (
        ce.simulate(r, "uniform-gains", 3000, 300, 2) for r in (Hypergeometric(), Interpreted())
    )
    xr.testing.assert_allclose(fast, slow, rtol=0, atol=1e-9)


@pytest.mark.parametrize("adversary", ["coin-flips", "few-good", "least-trusted"])
def test_tracking_equals_sorting_every_round(adversary):
    rule, n = Interpreted(), 40
    result = ce.simulate(rule, adversary, n, 300, 4, eps=[0.07, 0.5])
    ranked = -np.sort(-np.array([regret for _, _, regret in rule.seen]))
    factors = np.array([2 * float(reference.lam(n / k - 1)) for k in range(1, n + 1)])
    ratios = ranked / factors / np.sqrt(np.arange(1, 301))[:, None, None]
    np.testing.assert_allclose(result.worst_ratio, ratios.max(axis=(0, 2)))
    where = (
        result.worst_t.astype(int) - 1,
        result.path,
        np.rint(result.worst_eps * n).astype(int) - 1,
    )
    np.testing.assert_allclose(result.worst_ratio, ratios[where])
    expected = ranked[result.t - 1][..., [2, 19]]
    assert (result.quantile_regret.transpose("t", ...) == expected).all()
    potential = sum(reference.phi(300, r / 2) for r in ranked[-1, 0])
    assert result.potential[0, -1] == pytest.approx(float(potential))


def test_groups_equal_copies():
    grouped = ce.simulate("hypergeometric", "herd", 2, 500, prior=[1 / 20, 19 / 20])
    copied = ce.simulate("hypergeometric", "herd", 20, 500)
    for name in ("quantile_regret", "worst_ratio", "potential", "bound"):
        np.testing.assert_allclose(grouped[name], copied[name], atol=1e-8)


def test_streams_ignore_the_algorithm_and_the_batch(monkeypatch):
    def gaps(algorithm, paths, seed=0):
        result = ce.simulate(algorithm, "coin-flips", 8, 50, paths, seed, eps=[0.1, 1])
        return result.quantile_regret.diff("eps").values[:3]  # differences of total gains

    expected = gaps("hypergeometric", 3)
    monkeypatch.setattr(play, "_BATCH_FLOATS", 1)
    np.testing.assert_allclose(gaps("uniform", 7), expected, atol=1e-10)
    assert not np.allclose(gaps("hypergeometric", 3, seed=1), expected)
    assert not np.allclose(expected[0], expected[1])


@pytest.mark.parametrize(
    ("name", "mean", "square"),
    [("coin-flips", 0, 1), ("uniform-gains", 0, 1 / 3), ("few-good", [0.1, 0, 0], 1)],
)
def test_noise_has_its_moments(name, mean, square):
    rounds = np.arange(1.0, 40_001)
    gains = ADVERSARIES.resolve(name).draw(np.random.default_rng(0), rounds, Game(np.ones(3) / 3))
    np.testing.assert_allclose(gains.mean(axis=0), mean, atol=0.02)
    np.testing.assert_allclose(np.cov(gains.T), square * np.eye(3), atol=0.03)


def test_fixed_and_adaptive_sequences():
    def played(adversary):
        rule = Interpreted()
        ce.simulate(rule, adversary, 4, 16)
        return [gains[0].tolist() for _, gains, _ in rule.seen]

    assert played("alternating")[:3] == [[0.5, -0.5] * 2, [-1, 1] * 2, [1, -1] * 2]
    assert played("stall-then-sprint") == [[1, -1] * 2, [-1, 1] * 2] * 2 + [[1, -1, -1, -1]] * 12
    assert played("least-trusted")[:2] == [[1, 1, -1, -1], [-1, -1, 1, 1]]
    assert played("herd")[:2] == [[1, -1, -1, -1], [-1, 1, 1, 1]]


@pytest.mark.parametrize(
    ("name", "first_row"),
    [
        ("independent", [1, 0, 0, 0, 0, 0]),
        ("common-factor", [1, 0.5, 0.5, 0.5, 0.5, 0.5]),
        ("antipodal", [1, -1, 1, -1, 1, -1]),
        ("blocks", [1, 0, 0, 0, 1, 0]),
        ("rotating", [1, -0.5, -0.5, 1, -0.5, -0.5]),
        ("reacting", [1] + [-(0.95**2)] * 5),
    ],
)
def test_covariance(name, first_row):
    process, game, samples = COVARIANCES.resolve(name), Game(np.ones(6) / 6, 3.0, True), 40_000
    drawn = process.draw(np.random.default_rng(0), np.ones(samples), game)
    weights = np.tile(np.eye(6)[0], (samples, 1))
    sigma = np.cov(process.respond(State(game, 1.0, 0 * weights), weights, drawn).T)
    np.testing.assert_allclose(np.diag(sigma), 1, atol=0.03)
    np.testing.assert_allclose(sigma[0], first_row, atol=0.03)


@pytest.mark.parametrize("name", ["uniform", "mwu-fixed", "hypergeometric"])
def test_expected_regret_of_two_brownian_experts(name):
    final = ce.diffuse(name, "independent", 2, 20, 1500, horizon=4.0, checkpoints=1).regret
    assert abs(final.mean() - 2 / np.sqrt(np.pi)) < 4 * final.std() / np.sqrt(1500)


def test_a_users_rule_plays_in_every_engine():
    for run, opponent in [
        (ce.simulate, "coin-flips"),
        (ce.simulate, "herd"),
        (ce.diffuse, "reacting"),
    ]:
        own, built_in = (run(rule, opponent, 4, 50, 2) for rule in (PlainHedge(), "mwu-anytime"))
        np.testing.assert_allclose(own.regret, built_in.regret, atol=1e-10)
        assert own.worst_ratio.isnull().all()
        assert not own.guaranteed


@pytest.mark.parametrize("covariance", COVARIANCES.classes)
def test_one_expert_has_no_regret(covariance):
    for name in ["mwu-fixed", "mwu-anytime", "hypergeometric", "hypergeometric-unhalved"]:
        assert not ce.diffuse(name, covariance, 1, 10).regret.any()


def test_memory_does_not_grow_with_rounds():
    def peak(rounds):
        ce.simulate("hypergeometric", "coin-flips", 256, rounds)  # or it would measure the compiler
        tracemalloc.start()
        ce.simulate("hypergeometric", "coin-flips", 256, rounds)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(50_000) < 1.2 * peak(5_000)


class Cheat(ce.Adversary):
    def __init__(self, value, width=2):
        self.value, self.width = value, width

    def draw(self, rng, t, game):
        return np.full((len(t), self.width), self.value)


@pytest.mark.parametrize("algorithm", ["hypergeometric", "uniform"])
@pytest.mark.parametrize(
    ("adversary", "message"),
    [
        (Cheat(1.01), r"\[-1, 1\]"),
        (Cheat(np.nan), "NaN"),
        (Cheat(0, 3), "shape"),
        ("coins", "coin-flips"),
    ],
)
def test_bad_adversaries(algorithm, adversary, message):
    with pytest.raises(ValueError, match=message):
        ce.simulate(algorithm, adversary, 2, 5)


@pytest.mark.parametrize("run", [ce.simulate, ce.diffuse])
@pytest.mark.parametrize("size", [{"n": 2**40}, {"n": 2, "paths": 10**12}])
def test_a_run_too_large_is_refused_with_its_size(run, size):
    with pytest.raises(MemoryError, match=r"needs about [\d,.]+ GB"):
        run("hypergeometric", "any", size["n"], 10, size.get("paths", 1))


def test_pairings_that_make_no_sense():
    with pytest.raises(ValueError, match="exactly 2 experts"):
        ce.simulate("cover", "coin-flips", 3, 5)
    with pytest.raises(ValueError, match="discrete time only"):
        ce.diffuse("squint", "independent", 3, 5)


@compiled
def note_the_time(t: float, clock: Array) -> None:
    clock[0] = t


@compiled
def weigh_by_the_clock(clock: float, weights: Array) -> None:
    weights[0] = 1.0
    weights[1] = 9 * clock


def test_in_continuous_time_both_loops_learn_at_the_end_of_a_step():
    class InTheDriver(CompiledAlgorithm):
        kernel, learn = weigh_by_the_clock, note_the_time

        def start(self, game):
            return {"clock": np.zeros(1)}

    class InPython(InTheDriver):
        def update(self, state, gains, excess):
            state.memory["clock"][:] = state.t

    fast, slow = (ce.diffuse(rule, "independent", 2, 5) for rule in (InTheDriver(), InPython()))
    assert fast.regret.values == pytest.approx(slow.regret.values)
