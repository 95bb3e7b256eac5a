"""A prediction depends only on outcomes known when it was made, and the guarantee covers it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import continuous_experts as ce

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
START = pd.Timestamp("2025-01-01")
SEEDS = st.integers(0, 2**32 - 1)


def table(rng, days):
    outcome = rng.normal(size=len(days))
    values = outcome[:, None] + rng.normal([0.3, -1, 0], [0.3, 0.5, 2], (len(days), 3))
    values[rng.random(values.shape) < 0.1] = np.nan
    frame = pd.DataFrame(values, columns=list("abc")).assign(y=outcome)
    return frame.assign(date=START + pd.to_timedelta(days, "D"))


def scenario(seed, delay, block, issued):
    """Rows with repeated dates, and for each pair whether the first may learn from the second."""
    rng = np.random.default_rng(seed)
    days, row = np.sort(rng.integers(0, 30, 40)), np.arange(40)
    frame, options = table(rng, days), {"delay": delay, "block": block}
    knows = (days < days[:, None]) & (row < (row - row % block - delay)[:, None])
    if issued:
        made = days - rng.integers(1, 5, 40)
        frame, options["issued"] = frame.assign(made=START + pd.to_timedelta(made, "D")), "made"
        knows &= days <= made[:, None]
    return frame, options, knows


@given(SEEDS, st.integers(0, 3), st.integers(1, 4), st.booleans(), st.integers(0, 39))
def test_no_look_ahead(seed, delay, block, issued, row):
    frame, options, knows = scenario(seed, delay, block, issued)
    noise = np.where(seed % 3, np.random.default_rng(seed).normal(0, 50, 40), np.nan)
    other = frame.assign(y=frame.y.where(knows[row], noise))
    first, second = (ce.combine(rows, "y", **options).prediction[row] for rows in (frame, other))
    np.testing.assert_array_equal(first, second)


def test_the_property_would_notice_a_missing_delay():
    frame = table(np.random.default_rng(0), np.arange(40))
    other = frame.assign(y=frame.y.where(frame.index != 29, 9))
    for delay, moved in [(0, True), (1, False)]:
        first, second = (
            ce.combine(rows, "y", delay=delay).prediction[30] for rows in (frame, other)
        )
        assert bool(first != second) == moved


@given(SEEDS, st.integers(0, 8), st.integers(1, 6), st.booleans(), st.booleans())
def test_the_guarantee_holds_as_issued(seed, delay, block, issued, bounded):
    frame, options, _ = scenario(seed, delay, block, issued)
    if bounded:
        options |= {"algorithm": "hypergeometric", "value_range": (-12, 12)}
    result = ce.combine(frame, "y", **options)
    excess = ((result.prediction.values - frame.y) ** 2).to_numpy()[:, None]
    excess = excess - frame[list("abc")].sub(frame.y, axis=0).to_numpy() ** 2
    regret = np.nancumsum(excess, axis=0)
    np.testing.assert_allclose(result.regret, regret, atol=1e-9)
    assert (regret.max(axis=1) <= result.bound.values + 1e-9).all()


def test_a_long_delay_costs_more_than_the_bound_without_one():
    """The outcome switches sides just as the news of the last switch has arrived."""
    outcome, forecasts = np.arange(4000) // 200 % 2, np.tile([0.0, 1.0], (4000, 1))
    late, prompt = (ce.combine(forecasts, outcome, loss="absolute", delay=d) for d in (100, 0))
    assert prompt.bound[-1] < late.regret[-1].max() <= late.bound[-1]


def test_a_block_is_one_round_of_summed_gains():
    rng = np.random.default_rng(1)
    forecasts, outcome = rng.normal(size=(12, 5, 3)), rng.normal(size=(12, 5))
    learner, expected = ce.Learner("hypergeometric-scale-free", 3), []
    for offered, seen in zip(forecasts, outcome, strict=True):
        expected.append(offered @ learner.weights)
        learner.update(-2 * (expected[-1] - seen) @ offered)
    result = ce.combine(forecasts.reshape(-1, 3), outcome.ravel(), block=5)
    np.testing.assert_allclose(result.prediction, np.ravel(expected), atol=1e-12)


def test_a_delayed_gradient_is_taken_at_the_issued_prediction():
    rng = np.random.default_rng(2)
    forecasts, outcome = rng.normal(size=(40, 3)), rng.normal(size=40)
    learner, expected = ce.Learner("hypergeometric-scale-free", 3), []
    for row in range(40):
        if (old := row - 3) >= 0:
            learner.update(-2 * (expected[old] - outcome[old]) * forecasts[old])
        expected.append(forecasts[row] @ learner.weights)
    np.testing.assert_allclose(ce.combine(forecasts, outcome, delay=2).prediction, expected)


def test_groups_are_combined_apart_in_any_order():
    rng = np.random.default_rng(3)
    parts = [table(rng, np.arange(30)).assign(site=site) for site in (7, 8)]
    pooled = pd.concat(parts, ignore_index=True).sample(frac=1, random_state=0)
    found = ce.combine(pooled, "y", by="site", delay=1).prediction.to_series()
    alone = [
        ce.combine(p[list("abc")].to_numpy(), p.y.to_numpy(), delay=1).prediction for p in parts
    ]
    assert found.index.tolist() == pooled.index.tolist()
    np.testing.assert_allclose(found.sort_index(), np.concatenate(alone))


def test_a_long_table_with_outcomes_apart_equals_the_wide_one():
    wide = table(np.random.default_rng(4), np.arange(30))
    long = wide.melt("date", list("abc"), "who", "says")
    found = ce.combine(long, "y", model="who", value="says", outcomes=wide[["date", "y"]][::-1])
    np.testing.assert_allclose(found.prediction, ce.combine(wide, "y").prediction)


def test_quantiles_never_cross_and_sorting_them_costs_nothing():
    rng = np.random.default_rng(5)
    base = table(rng, np.arange(60)).fillna(0)
    parts = {q: base.assign(q=q, a=base.a + q, b=base.b + 4 * q, c=base.c + q) for q in (0.5, 0.6)}
    apart = [ce.combine(p.drop(columns="q"), "y", loss="pinball", tau=q) for q, p in parts.items()]
    assert (apart[0].prediction > apart[1].prediction).any()
    both = ce.combine(pd.concat(parts.values(), ignore_index=True), "y", level="q")
    expected = np.sort([result.prediction for result in apart], axis=0)
    np.testing.assert_allclose(both.prediction, expected.ravel())
    assert both.loss.sum() <= sum(result.loss.sum() for result in apart)
    assert (both.regret.max("expert") <= both.bound + 1e-9).all()


def test_when_all_present_have_no_weight_the_best_of_them_is_followed():
    noise = np.random.default_rng(6).normal(0, 0.05, (400, 3))
    forecasts = np.vstack([noise + np.array([0.5, 1, 10]), [np.nan, 1.3, 10]])
    result = ce.combine(forecasts, np.append(np.zeros(400), np.nan))
    assert result.next_weights.values.tolist() == [1, 0, 0]
    assert result.prediction[-1] == 1.3


def test_predict_takes_any_row_and_changes_nothing():
    frame = table(np.random.default_rng(7), np.arange(30)).set_index("date").fillna(0)
    combiner = ce.Combiner(list("abc"))
    weights = combiner.run(frame[:20], "y").next_weights.values
    rows = frame[20:][list("abc")]
    expected = rows.to_numpy() @ weights
    for row in (rows.iloc[0], rows.iloc[0, ::-1].to_dict(), rows.to_numpy()[0], frame.iloc[20]):
        assert combiner.predict(row) == pytest.approx(expected[0])
    np.testing.assert_allclose(combiner.predict(rows), expected)
    np.testing.assert_allclose(combiner.predict(rows.to_numpy()), expected)
    with pytest.raises(ValueError, match="'c'"):
        combiner.predict({"a": 1, "b": 2})
    unbroken = ce.combine(frame, "y").prediction[20:]
    np.testing.assert_array_equal(combiner.run(frame[20:], "y").prediction, unbroken)
