import os

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.optimize import linprog

import continuous_experts as ce
from continuous_experts.algorithms import ALGORITHMS
from continuous_experts.forecast.combination.hindsight import best_mix
from continuous_experts.forecast.combination.losses import Loss
from continuous_experts.paper.polling import polls

LOSSES = [{}, {"loss": "absolute"}, {"loss": "pinball", "tau": 0.8}]


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    dates = pd.date_range("2024-01-01", periods=120)
    target = pd.Series(50 + rng.normal(0, 5, 120), dates)
    values = target.values[:, None] + rng.normal([2, -1, 0, 4], [1, 1, 4, 2], (120, 4))
    return pd.DataFrame(values, dates, list("abcd")), target


def test_is_the_rule_on_linearised_gains(data):
    forecasts, target = data
    learner, result = ce.Learner("hypergeometric-scale-free", 4), ce.combine(*data)
    for row, (f, y) in enumerate(zip(forecasts.values, target, strict=True)):
        prediction = learner.weights @ f
        assert result.prediction[row] == pytest.approx(prediction, rel=1e-12)
        learner.update(-2 * (prediction - y) * f)
    assert result.bound[-1] == pytest.approx(learner.bound())
    losses = forecasts.sub(target, axis=0) ** 2
    np.testing.assert_allclose(result.regret[-1], float(result.loss.sum()) - losses.sum())


def test_labels_are_kept_and_used(data):
    forecasts, target = data
    expected = ce.combine(forecasts, target)
    assert list(expected.expert) == list("abcd")
    assert expected.indexes["t"].equals(forecasts.index)
    cube = xr.DataArray(forecasts, dims=("day", "model"))
    for given in [
        (forecasts, target[::-1]),
        (forecasts.assign(y=target), "y"),
        (cube.T, xr.DataArray(target, dims="day")),
        (forecasts.values, target.values),
    ]:
        assert (ce.combine(*given).prediction.values == expected.prediction.values).all()


@pytest.mark.parametrize("loss", LOSSES)
def test_order_and_units_do_not_matter(data, loss):
    forecasts, target = data
    expected = ce.combine(forecasts, target, **loss)
    changed = ce.combine(forecasts[list("dbac")] * 1e6 + 3e6, target * 1e6 + 3e6, **loss)
    np.testing.assert_allclose(
        changed.weights.sel(expert=list("abcd")), expected.weights, atol=1e-9
    )


@pytest.mark.parametrize("loss", LOSSES)
def test_gaps(data, loss):
    forecasts, target = data
    forecasts = forecasts.mask(np.random.default_rng(1).random(forecasts.shape) < 0.15)
    forecasts.iloc[10], target.iloc[20] = np.nan, np.nan
    result = ce.combine(forecasts, target, **loss)
    assert (result.weights.values[forecasts.isna()] == 0).all()
    assert np.flatnonzero(np.isnan(result.prediction)).tolist() == [10]
    assert result.attrs["rows_without_forecasts"] == 1
    assert (result.regret.max("expert") <= result.bound + 1e-12).all()
    kept = np.delete(np.arange(120), [10, 20])
    without = ce.combine(forecasts.iloc[kept], target.iloc[kept], **loss)
    assert (without.prediction == result.prediction[kept]).all()


@pytest.mark.parametrize(
    ("forecasts", "target", "expected"),
    [
        ([[1], [2], [3]], [0, 0, 0], [1, 2, 3]),
        ([[0.1] * 3] * 6, [1] * 6, [0.1] * 6),
        ([[0.7] * 3] * 6, [0.7] * 6, [0.7] * 6),
        ([[1, 3]], [5], [2]),
    ],
)
def test_degenerate_tables(forecasts, target, expected):
    result = ce.combine(forecasts, target)
    np.testing.assert_allclose(result.prediction, expected)
    np.testing.assert_allclose(result.next_weights, 1 / len(forecasts[0]))


def test_a_perfect_expert_takes_the_weight(data):
    forecasts, target = data
    result = ce.combine(forecasts[["a", "d"]].assign(oracle=target), target)
    assert result.next_weights.sel(expert="oracle") > 0.99


def test_pinball_loss_finds_the_quantile():
    target = np.random.default_rng(2).random(4000)
    result = ce.combine(np.tile([0.0, 1.0], (4000, 1)), target, loss="pinball", tau=0.8)
    assert float(result.prediction[2000:].mean()) == pytest.approx(0.8, abs=0.03)


def test_a_users_gradient_and_prior(data):
    prior = {"d": 0.7, "a": 0.1, "b": 0.1, "c": 0.1}
    own = ce.combine(*data, gradient=lambda p, y: 2 * (p - y), prior=prior)
    np.testing.assert_allclose(own.prediction, ce.combine(*data, prior=prior).prediction)
    assert own.weights[0].sel(expert="d") == pytest.approx(0.7)


@pytest.mark.parametrize("name", ALGORITHMS.classes)
def test_every_algorithm_keeps_its_bound_in_the_users_units(data, name):
    forecasts, target = data
    result = ce.combine(forecasts[["a", "d"]], target, name, value_range=(20, 80))
    assert np.isfinite(result.prediction).all()
    assert not (result.regret.max("expert") > result.bound + 1e-9).any()


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "squint", "value_range": (20, 80)}, LOSSES[2]]
)
def test_resuming_equals_an_unbroken_run(data, tmp_path, options):
    forecasts, target = data
    combiner, parts = ce.Combiner(forecasts.columns, **options), []
    for rows in (slice(0, 2), slice(2, 70), slice(70, None)):
        parts.append(combiner.run(forecasts[rows][list("cabd")], target[rows]))
        combiner.save(tmp_path / "state.nc")
        combiner = ce.Combiner.load(tmp_path / "state.nc")
    whole = ce.combine(forecasts, target, **options)
    for name in ("prediction", "weights", "regret", "bound"):
        xr.testing.assert_equal(xr.concat([part[name] for part in parts], "t"), whole[name])


@pytest.mark.parametrize(
    ("forecasts", "target", "options", "message"),
    [
        ([[1, np.inf]], [1], {}, "row 0, column 1: inf"),
        ([[1, "x"]], [1], {}, "real numbers"),
        ([[1, 2]], [1, 2], {}, "one per row"),
        ([[1, 2]], [1], {"loss": "hinge"}, "square, absolute, pinball"),
        ([[1, 2]], [1], {"loss": "pinball"}, "tau"),
        ([[1, 2]], [1], {"algorithm": "hypergeometric"}, "value_range"),
        ([[1, 9]], [1], {"algorithm": "hypergeometric", "value_range": (0, 5)}, "outside"),
    ],
)
def test_bad_input(forecasts, target, options, message):
    with pytest.raises(ValueError, match=message):
        ce.combine(forecasts, target, **options)


def test_a_failed_run_changes_nothing(data):
    forecasts, target = data
    combiner = ce.Combiner(4, gradient=lambda p, y: np.nan if y == 0 else p - y)
    with pytest.raises(ValueError, match="gradient"):
        combiner.run(forecasts.values, np.r_[target[:-1], 0])
    assert (combiner.run(forecasts.values, target.values).weights[0] == 0.25).all()


def test_best_mix_equals_a_linear_program(data):
    errors = data[0].sub(data[1], axis=0).to_numpy()
    loss, (rows, n), eye = Loss.choose("pinball", 0.8, None), errors.shape, np.eye(120)
    system = np.block([[errors, -eye, eye], [np.ones((1, n)), np.zeros((1, 2 * rows))]])
    costs = np.r_[np.zeros(n), np.full(rows, 0.2), np.full(rows, 0.8)]
    exact = linprog(costs, A_eq=system, b_eq=np.r_[np.zeros(rows), 1]).fun
    assert loss(errors @ best_mix(errors, loss), 0).sum() == pytest.approx(exact, rel=1e-5)


def test_best_mix_meets_the_conditions_for_a_minimum(data):
    errors = data[0].sub(data[1], axis=0).to_numpy()
    weights = best_mix(errors, Loss.choose("square", None, None))
    gradient = errors.T @ errors @ weights
    assert weights @ gradient == pytest.approx(gradient.min())


def rmse(forecasts, target, first=0):
    return np.sqrt(ce.combine(forecasts, target).loss.values[first:].mean())


def test_beats_every_pollster():
    forecasts, target = polls()
    assert rmse(forecasts, target) < np.sqrt((forecasts.sub(target, axis=0) ** 2).mean().min())


@pytest.fixture(params=["polls", "electricity"])
def real(request):
    if request.param == "polls":
        return polls()
    if not (path := os.environ.get("OPERA_CSV")):
        pytest.skip("set OPERA_CSV to the electricity load table of the R package opera")
    table = pd.read_csv(path, index_col="date")
    assert rmse(table, "Load") <= 1056.9  # opera-python's MLpol
    return table.drop(columns="Load"), table["Load"]


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("column", [0, 3, -1])
def test_a_cell_a_thousand_times_too_large_costs_little(real, column):
    table = np.column_stack(real)
    for row in (0, 1, 2, 3, 4, 20, 200, 330):
        mistyped = table.copy()
        mistyped[row, column] *= 1000
        clean = rmse(table[:, :-1], table[:, -1], row + 1)
        assert rmse(mistyped[:, :-1], mistyped[:, -1], row + 1) < 1.1 * clean, row
