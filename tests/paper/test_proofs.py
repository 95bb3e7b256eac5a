"""The checker must refuse what is not a proof, and the formal game must be the library's."""

import ast
import re
import shutil

import numpy as np
import pytest

import continuous_experts as ce
from continuous_experts._build import coq
from continuous_experts.algorithms.derivative import Derivative
from continuous_experts.algorithms.ladder import Ladder
from continuous_experts.algorithms.nested import NestedHedge, NestedHedgeSqrt2, NestedHedgeTuned
from continuous_experts.engine.rounds import choose
from continuous_experts.paper import proofs
from continuous_experts.paper.verdicts import Claim, judge, objections, standing
from continuous_experts.state import Game, State

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq")
GAMES = (proofs.FOLDER / "Games.v").read_text(encoding="utf-8")
RADIUS = float(re.search(r"Rabs \(v i - a\) <= (\S+)", GAMES)[1])


def write(folder, statement, proof):
    (folder / "Statements.v").write_text(f"Definition Small : Prop := {statement}.\n")
    (folder / "Proof.v").write_text(f"From Experts Require Import Statements.\n{proof}\n")


@needs_coq
def test_a_record_counts_only_while_the_files_are_unchanged(tmp_path):
    write(tmp_path, "1 + 1 = 2", "Theorem Small_holds : Small. Proof. reflexivity. Qed.")
    assert not proofs.checked(tmp_path)
    coq.check(tmp_path)
    assert proofs.checked(tmp_path) == {"Small"}
    (tmp_path / "Statements.v").write_text("Definition Small : Prop := 1 + 1 = 3.\n")
    assert not proofs.checked(tmp_path)


@needs_coq
@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("Theorem Small_holds : Small. Proof. reflexivity. Qed.", "refused Proof.v"),
        ("Theorem Small_holds : Small. Admitted.", "assumes .*Small_holds"),
        (
            "Axiom classic : False. Theorem Small_holds : Small. now destruct classic. Qed.",
            "assumes",
        ),
        ("Theorem Small_holds : True. Proof. exact I. Qed.", "refused Check_Small.v"),
        ("", "has no proof"),
    ],
)
def test_a_false_statement_is_refused_however_it_is_argued(tmp_path, proof, reason):
    write(tmp_path, "1 + 1 = 3", proof)
    with pytest.raises(coq.Refused, match=reason):
        coq.check(tmp_path)
    assert not (tmp_path / proofs.RECORD).exists()


def test_without_coq_it_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(coq.Refused, match="libcoq-coquelicot"):
        coq.check(tmp_path)


def test_the_committed_record_is_current():
    assert {"Theorem_4_6", "Scale_free_guarantee", "Short_games"} <= proofs.checked()


def test_a_claim_whose_proof_is_not_on_record_fails_the_gate():
    verdict = judge(Claim("9.9", "a statement", proof="Lemma_9_9"), None)
    assert (verdict["verdict"], verdict["evidence"]) == ("inconclusive", "")
    assert "make proofs" in objections([verdict])[0]


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        ("Theorem_4_6", "proved"),
        ("Theorem_4_5_for_every_path", "proved for every path"),
        ("Proposition_5_3_Gaussian_half", "proved up to a cited step"),
        ("Lemma_9_9_for_every_path", "not proved"),
    ],
)
def test_a_standing_says_no_more_than_coq_checked(proof, expected):
    assert standing(judge(Claim("9.9", "a statement", proof=proof), None)) == expected


def game(name):
    """Its gains, who is absent, and the centres of Coq's enclosures of the weights and regrets."""
    text = re.search(rf"Definition {name} : list line := (.*?\])\.\n", GAMES, re.S)[1]
    return zip(*ast.literal_eval(text.replace(";", ",").replace("%nat", "")), strict=True)


def inside(result, weights, regrets):
    return (
        max(abs(result.weights.values - weights).max(), abs(result.regret.values - regrets).max())
        <= RADIUS
    )


@pytest.mark.parametrize("name", ["three_experts", "two_experts"])
def test_the_library_plays_the_formal_game(name):
    gains, _, weights, regrets = game(name)
    assert inside(ce.replay("hypergeometric", gains), weights, regrets)
    assert not inside(ce.replay("hypergeometric-unhalved", gains), weights, regrets)


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("free_of_n", NestedHedge()),
        ("tuned", NestedHedgeTuned(2**20)),
        ("square_root", NestedHedgeSqrt2()),
    ],
)
def test_the_library_plays_the_formal_nested_games(name, rule):
    gains, _, weights, regrets = game(name)
    assert inside(ce.replay(rule, gains, prior=[0.5, 0.25, 0.25]), weights, regrets)
    assert not inside(ce.replay("plain-hedge", gains, prior=[0.5, 0.25, 0.25]), weights, regrets)


def test_the_library_has_the_formal_ladders_weights():
    text = re.search(r"Definition ladder_states .*? := (.*?\])\.\n", GAMES, re.S)[1]
    for t, prior, gains, weights in ast.literal_eval(text.replace(";", ",")):
        state = State(Game(np.array(prior)), t, np.array([gains], dtype=float))
        assert abs(choose(Ladder(), state) - weights).max() <= RADIUS
        assert abs(choose(Ladder(learners=2), state) - weights).max() > RADIUS


@pytest.mark.parametrize(("name", "shift"), [("unshifted", 0), ("shifted", 5)])
def test_the_library_plays_the_formal_derivative_games(name, shift):
    gains, _, weights, regrets = game(name)
    assert inside(ce.replay(Derivative(shift), gains), weights, regrets)
    assert not inside(ce.replay(Derivative(shift + 1), gains), weights, regrets)
    assert not inside(ce.replay("hypergeometric-unhalved", gains), weights, regrets)


def test_combine_plays_the_formal_scale_free_game():
    gains, absent, weights, regrets = game("scale_free")
    forecasts = np.array(gains, dtype=float)
    for row, experts in enumerate(absent):
        forecasts[row, experts] = np.nan
    # Far below the outcome, a forecast is its own gain under the absolute loss.
    result = ce.combine(forecasts, [1000] * len(gains), loss="absolute", prior=[0.5, 0.25, 0.25])
    assert inside(result, weights, regrets)
