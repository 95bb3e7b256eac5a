# %% [markdown]
# # 3. What if many experts are good?
#
# MWU's bound grows with $\ln n$, even if the experts are a million copies of the same ten. It is
# more natural to ask for regret to the expert who ranks $\lceil \varepsilon n \rceil$-th: the
# **$\varepsilon$-quantile regret**. The paper's Theorem 4.6 bounds it by
#
# $$2 \lambda\left(\frac{1 - \varepsilon}{\varepsilon}\right) \sqrt t,$$
#
# for all $t$ and all $\varepsilon$ at once. There is no $n$ in it, and nothing to tune.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper.notebook import built, say, show, show_figure, use_style
from continuous_experts.plotting import Page, colour

use_style()
results = built()

# %% [markdown]
# The reason is the one of the last notebook. If $\varepsilon n$ experts all had more regret than
# that, the other $(1 - \varepsilon) n$ could not hold the potential above 0.
#
# ## Back to rounds
#
# To play in rounds, replace the derivative by a difference. With $x_i = R_i / 2$,
#
# $$p_{t,i} \propto \phi(t, x_i - 1) - \phi(t, x_i + 1).$$
#
# One would expect to pay for this. But the difference form of the backwards heat inequality holds
# too (Lemma 4.10), so the bound survives unchanged. The left panel shows its slack. No stochastic
# calculus is left, and the whole theorem is [proved in Coq](../docs/proofs.md).

# %%
figure, (left, right) = Page().panels(2)
x = np.linspace(-3, 3, 300)
shade = colour("hypergeometric")
for t, line in ((3, "-"), (10, "--"), (100, ":")):
    slack = (ce.phi(t, x + 1) + ce.phi(t, x - 1)) / 2 - ce.phi(t - 1, x)
    left.semilogy(x, slack, line, color=shade, label=f"$t = {t}$")
left.set(xlabel="$x$", title="Small, but never negative")
left.legend()
sprint = results.one("experiments/sprint").worst_ratio.max("sprint")
right.semilogx(sprint.n, sprint, "o-", color=shade)
right.set(xlabel="$n$", ylabel="regret / bound", ylim=(0, 1), title="Stall, then sprint")
show(figure)
say(f"With enough experts, a sprint reaches {float(sprint.max()):.1%} of the bound.")

# %% [markdown]
# ## Copies cost nothing

# %%
show_figure("replication")
paper = results.one("profiles/hypergeometric")
mwu = results.one("profiles/mwu-anytime")
say(
    f"With {int(mwu.copies[-1]):,} copies of each expert, anytime MWU's regret goes from "
    f"{float(mwu.hadamard[0]):.0f} to {float(mwu.hadamard[-1]):.0f}. The paper's rule has "
    f"{float(paper.hadamard[0]):.0f} before, and {float(paper.hadamard[-1]):.0f} after."
)

# %% [markdown]
# ## Is it the best choice?
#
# Other guarantees are free of $n$ too, and some are lower. Plain MWU at the rate $1.4/\sqrt t$
# promises less regret for all but tiny $\varepsilon$, and the ladder rule of the next notebook
# has the best constant of all. But a guarantee is only an upper bound. So we gave one search
# the task of hurting each rule as much as it could.

# %%
show_figure("worst_case")
paper = results.one("worst_cases/hypergeometric").isel(n=-1)
mwu = results.one("worst_cases/mwu-anytime").isel(n=-1)
say(
    f"At n = {int(paper.n):,} the search takes the paper's rule to a regret of "
    f"{float(paper.regret):.0f}. Anytime MWU, which is tuned to n, *guarantees* "
    f"{float(mwu.guarantee):.0f}."
)

# %% [markdown]
# A rule that is free of $n$ pays off when there are many copies, or when $n$ is not a meaningful
# number. [The league table](../results/tables/league.md) adds easier games, and
# `results/explorer.html` has all of them.
#
# ## Try it
#
# A prior stands for groups of identical experts. Here the first group is a share `eps` of them,
# and the only one that wins. Make it far smaller. How quickly does the price rise?

# %%
eps = 0.01
learner = ce.Learner("hypergeometric", n=2, prior=[eps, 1 - eps])
for _ in range(100):
    learner.update([1, -1])
say(f"Regret is {learner.regret[0]:.1f}, and its bound is {learner.bound(eps):.1f}.")
