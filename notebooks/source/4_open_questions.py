# %% [markdown]
# # 4. The paper's open questions
#
# | The paper asks | Where it stands | Evidence |
# |---|---|---|
# | What is the best $c$ in an anytime bound $c\sqrt{t \ln(1/\varepsilon)}$ on quantile regret? (p. 13) | $\sqrt 2$, in the limit of small $\varepsilon$. | N.4, proved in Coq. The lower bound is cited. |
# | With many experts, does not knowing the last round cost a constant factor? (pp. 3, 17) | No. At $\varepsilon = 1/n$, N.4 already gives $\sqrt{2 t \ln n}\,(1 + o(1))$ against any adversary. | N.4, proved in Coq, beside the cited lower bound for a known last round. [Others](../docs/nested-hedge.md#credit) report this for a known $n$. |
# | Can the 2 be dropped from the potential? (footnote 9) | Not in rounds, against an adversary. Open in continuous time. | A counterexample, in ball arithmetic. |
# | Can the rule of Section 5 be played in rounds, against independent experts? (p. 17) | Yes, for i.i.d. gains of mean 0 with finitely many values, with the derivative weights, and constants far too large for practice. Open for finite differences. | N.7 and N.8, proved in Coq. Finite differences are only simulated. |
# | Does its potential stay above $-O(n\sqrt t)$ against correlated noise? (the journal's Section 6) | Open. | Simulated: no path broke the rule. |
# | Can classical stochastic control solve the continuous problem? (p. 4) | Open. | None: we have not tried. |
#
# These answers are ours, and whether they are new is not settled.
#
# ## Can the factor 2 be dropped?
#
# The bound $2\lambda(n - 1)\sqrt t$ has a 2 because the potential looks at $R/2$. Without it,
# regret would be about $\sqrt{2 t \ln n}$, which no algorithm can beat, and with no need to know
# the last round. So what happens to the **unhalved** rule, whose potential is
# $\sum_i \phi(t, R_i)$?

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.adversaries.herd import Herd
from continuous_experts.paper.maths.independent import anytime_guarantee
from continuous_experts.paper.notebook import built, say, show_figure, show_table

results = built()

# %% [markdown]
# ## Against independent experts, it works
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
# Everything below is our own experiment, on questions that the paper leaves open.
#
# ## Against an adversary, it does not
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
# ## What about fair coins, or correlated noise?
#
# The herd steers its gains. The paper conjectures that noise alone is harmless: fair coins in
# discrete time (Section 5), and correlated Brownian motions (the journal's Section 6).
#
# [We prove the first](../docs/independent-experts.md) for `hypergeometric-derivative`, which plays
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
# The second conjecture is open. A simulation cannot prove it, but it can look for trouble.

# %%
show_figure("correlated")
runs = results.all("continuous/hypergeometric-unhalved/*")
least = min(float(run.least_potential.min()) for run in runs)
say(rf"Over all paths, the potential never falls below {least:.2f} $n\sqrt t$.")

# %% [markdown]
# ## Another rule reaches $\sqrt 2$
#
# So the 2 stays in the potential. But the paper's question was about *any* rule: the best constant
# $c$ in $c\sqrt{t \ln(1/\varepsilon)}$ lies between $\sqrt 2$ and $2\sqrt 2$. Our
# [nested Hedge](../docs/nested-hedge.md) puts a master over Hedge learners with different rates,
# and charges each its own cost. With one choice of learners the constant tends to $\sqrt 2$,
# though slowly. A simpler choice has a bound below Theorem 4.6's for every $\varepsilon$. Both are
# proved in Coq. The lower bound is cited, and whether the result is new is not settled.

# %%
show_figure("constant")
ours = ce.worst_case("nested-hedge", 2, 200).regret
paper = ce.worst_case("hypergeometric", 2, 200).regret
say(
    "With two experts the paper's rule still wins: in 200 rounds, our search takes it to a regret "
    f"of {float(paper):.1f}, and nested Hedge to {float(ours):.1f}."
)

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
