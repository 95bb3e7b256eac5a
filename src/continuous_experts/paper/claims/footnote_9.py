"""Ours, and not the paper's: the unhalved rule fails in continuous time. See docs/footnote-9.md."""

from collections.abc import Iterator

from ...special import lam
from ..maths.one_against_all import EXPERTS, RUNGS, Rung, first_uncertified, mass_of
from ..results import Results
from ..verdicts import Check, Outcome, claim


@claim(
    "N.14",
    "Under Figure 2's covariance, the unhalved rule almost surely passes Theorem 5.2's bound",
    on_paper=True,
)
def one_against_all(results: Results) -> Iterator[Check]:
    def climb(delta: float) -> Outcome:
        last = Rung(RUNGS[-1].gap, RUNGS[-1].top * (1 + delta))
        if failing := first_uncertified([*RUNGS[:-1], last]):
            return Outcome(-1.0, {"rung": list(failing)})  # any negative margin would do
        excess = mass_of(last.top) / (3 * EXPERTS) - 1  # F is 3n at lambda(3n - 1)
        return Outcome(float(excess.lower()), {"top": last.top})

    yield Check(
        what="the mass rises on every rung, to above 3n",
        evidence="ball arithmetic",
        domain=f"n = {EXPERTS:,}, every state on {len(RUNGS)} rungs, up to {RUNGS[-1].top}√t",
        control="the last rung's top × (1 + δ)",
        run=climb,
    )

    final = results.one("experiments/one_against_all")["regret"].isel(checkpoint=-1)
    weakest = final.isel(step_size=final.argmin("step_size"))
    ratio = float(weakest / lam(3 * EXPERTS - 1))
    where = {"step_size": weakest["step_size"].item(), "ratio": ratio}
    yield Check(
        what="a steered path passes λ(3n − 1)√t",
        evidence="simulated",
        domain=f"n = {EXPERTS:,}, at each of {final.size} sizes of step",
        control="the bound × (1 + δ)",
        run=lambda delta: Outcome(ratio / (1 + delta) - 1, where),
    )
