# %% [markdown]
# # 4. The paper's open questions
#
# | The paper asks | Where it stands | Evidence |
# |---|---|---|
# | What is the best $c$ in an anytime bound $c\sqrt{t \ln(1/\varepsilon)}$ on quantile regret? (p. 13) | $\sqrt 2$. | N.13, both sides in Coq. |
# | With many experts, does not knowing the last round cost a constant factor? (pp. 3, 17) | No: take $\varepsilon = 1/n$. | N.9, in Coq. [Others](../docs/ladder.md#credit) report this too. |
# | Can the 2 be dropped from the potential? (footnote 9) | No, neither in rounds nor in continuous time. | A counterexample in ball arithmetic; and N.14, on paper with a certified step. |
# | Can the rule of Section 5 be played in rounds, against independent experts? (p. 17) | Yes, for i.i.d. gains of mean 0 with finitely many values, with the derivative weights, and constants far too large for practice. Open for finite differences. | N.7 and N.8, proved in Coq. Finite differences are only simulated. |
# | Does its potential stay above $-O(n\sqrt t)$ against correlated noise? (the journal's Section 6) | Not at all times. Open at one fixed time and a constant covariance. | N.14. |
# | Can classical stochastic control solve the continuous problem? (p. 4) | Open. | None: we have not tried. |
#
# These answers are ours, and whether they are new is not settled.
#
# ## The best constant
#
# The paper leaves $c$ between $\sqrt 2$ and $2\sqrt 2$. [The ladder rule](../docs/ladder.md) runs
# Hedge at a few rates, under a master that charges each for its speed.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.adversaries.herd import Herd
from continuous_experts.paper import rules
from continuous_experts.paper.maths.independent import anytime_guarantee
from continuous_experts.paper.notebook import built, say, show_figure, show_source, show_table

results = built()
show_source(rules.ladder)

# %% [markdown]
# With $s = \sqrt{2 \ln(1/\varepsilon)}$, its regret is at most $(s + 3/2 + \ln(s + 3))\sqrt t$. And no
# player can promise less than $(s - 3)\sqrt t$. So the two meet at $\sqrt 2$, though slowly. Our
# [nested Hedge](../docs/nested-hedge.md) rules have the same form, and a higher constant or larger terms.

# %%
show_figure("constant")
ours = ce.worst_case("ladder", 2, 200).regret
paper = ce.worst_case("hypergeometric", 2, 200).regret
say(
    "With two experts the paper's rule still wins: in 200 rounds, our search takes it to a regret "
    f"of {float(paper):.1f}, and the ladder to {float(ours):.1f}."
)

# %% [markdown]
# ## Why not just drop the paper's 2?
#
# Its bound has a 2 because its potential looks at $R/2$. The **unhalved** rule looks at $R$.
#
# If the experts are independent Brownian motions, your own gain is an average of many, and hardly
# moves. Then a regret moves about as fast as one expert does, and the halving is not needed.
# Theorem 5.2 makes this exact: regret is at most $\lambda(3n - 1)\sqrt t$, always.

# %%
show_figure("theorem_5_2")
many = results.one("experiments/many_experts").isel(n=-1)
say(
    f"At n = {int(many.n):,}, plain noise reaches {float(many.worst_ratio.max()):.0%} of the bound."
)

# %% [markdown]
# ## Against an adversary, it fails
#
# Set one expert against a *herd* of $n - 1$ clones. Let it win whenever its weight is below about a
# third, and lose otherwise. You then hold mostly the herd, so the lone expert's regret swings
# faster than the unhalved potential allows for, and every swing costs a little.

# %%
show_figure("herd")
found = results.one("experiments/counterexample")
found = found.isel(n=found.certified.values)
shortest = found.isel(n=np.argmin([len(sequence) for sequence in found.sequence.values]))
sequence = shortest.sequence.item()  # W where the lone expert wins, and L where it loses
n = int(shortest.n)
say(f"A search finds a violation in only {len(sequence)} rounds, at n = {n:,}. We replay it:")
gains = [[1, -1] if symbol == "W" else [-1, 1] for symbol in sequence]
regret = ce.replay("hypergeometric-unhalved", gains, prior=[1 / n, 1 - 1 / n]).regret
scaled = float(regret[-1, 0]) / np.sqrt(len(gains))
say(rf"Regret is {scaled:.5f} $\sqrt T$, and $\lambda(n - 1)$ is {ce.lam(n - 1):.5f}.")

# %% [markdown]
# The build confirms that sequence in ball arithmetic, so rounding is not the cause.
#
# ## In continuous time, it fails too
#
# Let the lone expert gain a Brownian motion, and the herd lose it. Sooner or later that motion
# [almost surely](../docs/footnote-9.md) follows a path like the one below. So the anytime form of
# Section 6's conjecture is false, and so is the bound that footnote 9 hopes for. At one fixed time
# and a constant covariance the conjecture is open, and the authors may well have meant that.
# Theorem 5.2 stands.

# %%
show_figure("one_against_all")
runs = results.all("continuous/hypergeometric-unhalved/*")
most = max(float(run.worst_ratio.max()) for run in runs)
say(f"Random paths fail to find this: those of the grid reach {most:.0%} of the bound.")

# %% [markdown]
# ## Against fair coins, it works
#
# Section 5 conjectures that its rule can be played in rounds.
# [We prove that](../docs/independent-experts.md) for `hypergeometric-derivative`, which plays
# the continuous-time weights as they stand. With high probability, its regret is
# $(1 + o(1))\sqrt{2 t \ln n}$ at all times. The proof does not cover `hypergeometric-unhalved`,
# which takes finite differences. In play, both do far better than the proof's constants.

# %%
proved = anytime_guarantee(1024, risk=0.05).factor
say(
    rf"At n = 1,024 and a risk of 5%, the proof gives {proved:.1f} $\sqrt t$. The yardstick below, "
    rf"$\lambda(3n)\sqrt t$, is {ce.lam(3 * 1024):.1f} $\sqrt t$."
)
show_table("fair_coins")

# %% [markdown]
# ## Try it
#
# Which `share` does most harm? Then change the algorithm to `"hypergeometric"`, which the theorem
# protects.

# %%
n = 1024
herd = Herd(share=0.35)
game = ce.simulate("hypergeometric-unhalved", herd, 2, 100_000, prior=[1 / n, 1 - 1 / n])
say(f"The largest regret / declared bound is {game.worst_ratio.item():.3f}.")
