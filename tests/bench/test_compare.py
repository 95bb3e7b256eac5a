import io

import numpy as np
import pytest
from scipy.stats import ttest_rel

import continuous_experts as ce
from continuous_experts.adversaries.herd import Herd
from continuous_experts.algorithms import ALGORITHMS


def test_differences_are_paired_on_the_same_noise():
    rules = {"<paper> $": "hypergeometric", "_mwu": "mwu-anytime", "two": "cover"}
    result = ce.compare(rules, ["few-good", Herd(0.1), Herd(0.3)], n=[2, 8], rounds=60, paths=9)
    ours, theirs = (
        ce.simulate(r, "few-good", 8, 60, 9).regret[:, -1] for r in [*rules.values()][:2]
    )
    row = result.table.set_index(["algorithm", "adversary", "n"]).loc["_mwu", "few-good", 8]
    interval = row["difference"] + row["difference ±"] * np.array([-1, 1])
    np.testing.assert_allclose(interval, ttest_rel(theirs, ours).confidence_interval())
    assert (
        result.data.regret.sel(algorithm="_mwu", adversary="few-good", n=8)[:, -1] == theirs
    ).all()
    assert list(result.data.algorithm) == list(rules) and result.data.adversary.size == 3
    assert "exactly 2 experts" in result.skipped["two", "few-good", 8]
    assert "&lt;paper&gt;" in result._repr_html_()
    figure = result.plot()
    figure.savefig(io.BytesIO())
    assert len(figure.legends[0].texts) == 3


def test_losses_give_regret_in_their_own_units():
    result = ce.replay("uniform", losses=[[0, 1], [0, 0.5]])
    assert result.regret[-1].values.tolist() == [0.75, -0.75] and result.bound[-1] == 1.5
    with pytest.raises(ValueError, match=r"losses must lie in \[0, 1\]"):
        ce.replay("hypergeometric", losses=[[-1, 1]])
    with pytest.raises(TypeError, match="either"):
        ce.replay("uniform", [[0, 1]], losses=[[0, 1]])


def test_the_catalogue_is_whole():
    listed = ce.catalogue().set_index("name")
    assert listed.source.all() and listed.loc[list(ALGORITHMS.classes), "bound"].all()
    assert listed.loc["herd", "parameters"] == "share=0.35, sprint=None"
