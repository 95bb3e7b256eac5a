# %% [markdown]
# # 1. How closely can you follow the best expert, without knowing who it is?
#
# There are $n$ experts. In each round you spread one unit of weight over them, $p_t$. Then each
# expert receives a gain $g_{t,i} \in [-1, 1]$, and you receive the weighted mean $p_t \cdot g_t$.
# The gains may be chosen by an adversary who has seen your weights. Your **regret** to expert $i$
# is how far behind it you are:
#
# $$R_i(t) = \sum_{s \le t} (g_{s,i} - p_s \cdot g_s).$$
#
# The aim is to keep $\max_i R_i(t)$ small, whatever the gains are.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper import rules
from continuous_experts.paper.notebook import say, show, show_figure, show_source, use_style
from continuous_experts.plotting import BOUND, Page, colour

use_style()

# %% [markdown]
# ## Two obvious ideas, and one that works
#
# Equal weights never learn. Following the leader learns too eagerly: if two experts win in turn,
# it always backs the one who is about to lose. **Multiplicative weights** (MWU) lies between them,
# with $p_{t,i} \propto \exp(\eta G_i)$, where $G_i$ is the expert's total gain so far.

# %%
rounds = np.arange(1, 201)
turns = np.where(rounds % 2 == 1, 1.0, -1.0)
turns[0] = 0.5  # a half step first, so that the two are never tied
games = {
    "One expert always wins": np.outer(np.ones(rounds.size), [1, -1]),
    "They win in turn": np.outer(turns, [1, -1]),
}
figure, panels = Page().panels(2)
for axes, (title, gains) in zip(panels, games.items(), strict=True):
    for name in ("uniform", "follow-the-leader", "mwu-anytime"):
        regret = ce.replay(name, gains).regret.max("expert")
        line = ":" if name == "uniform" else "-"
        axes.plot(rounds, regret, line, color=colour(name), label=name)
    axes.set(title=title, xlabel="round", ylabel="regret", ylim=(0, 30))
panels[0].legend()
show(figure)

# %% [markdown]
# Each obvious idea has a game in which its regret grows in proportion to time. MWU's grows as
# $\sqrt t$ at worst. If you know the last round $T$, the rate $\eta = \sqrt{2 \ln n / T}$
# guarantees $\sqrt{2 T \ln n}$. If you do not, the **anytime** rate $\eta_t = \sqrt{\ln n / t}$
# guarantees $2\sqrt{t \ln n}$ in every round.
#
# ## Is that bound just pessimism?
#
# Against coin flips it looks so. But an adversary can *stall*, letting two halves of the experts
# win in turn while the rate decays, and then *sprint*, letting one expert win every round.

# %%
n = 1024
last = 10_000
rounds = np.arange(1, last + 1)[:, None]
# Three columns stand for all the experts: the sprinter, the rest of its half, and the other half.
stall = (-1) ** rounds * np.array([1, 1, -1])
sprint = [1, -1, -1]
stalling = np.where(rounds > last - 300, sprint, stall)
games = {  # the gains, and each column's share of the experts
    "Coin flips": (np.random.default_rng(0).choice([-1, 1], (last, n)), None),
    "Stall, then sprint for 300 rounds": (stalling, [1 / n, 1 / 2 - 1 / n, 1 / 2]),
}
figure, panels = Page().panels(2)
reached = []
for axes, (title, (gains, prior)) in zip(panels, games.items(), strict=True):
    game = ce.replay("mwu-anytime", gains, prior=prior)
    regret = game.regret.max("expert")
    axes.plot(game.t, regret, color=colour("mwu-anytime"), lw=0.8)
    axes.plot(game.t, game.bound, **BOUND)
    axes.set(title=f"{title}, $n = {n}$", xlabel="round", ylabel="regret")
    reached.append(float((regret / game.bound).max()))
show(figure)
by_coins, by_sprint = reached
say(f"These coins reach {by_coins:.0%} of the dashed bound. The sprint reaches {by_sprint:.0%}.")

# %% [markdown]
# ## The same game in continuous time
#
# The paper lets the rounds shrink to nothing, so that the gains become Brownian motions, correlated
# in any way the adversary likes. Its Theorem 3.4 says that MWU keeps exactly the same two bounds.
# That makes continuous time a fair model of the game, and the next notebook shows why it is an
# easier one to think in.

# %%
show_figure("theorem_3_4")

# %% [markdown]
# ## The rules, in a few lines each
#
# A rule takes the time and the regret so far, and gives the weights. MWU can use the regret in
# place of the total gains, since the two differ by the same number for every expert.

# %%
show_source(rules.normalised, rules.mwu_fixed, rules.mwu_anytime)

# %% [markdown]
# The paper's own rules put the slope of a function $\phi$ in place of the exponential. The next
# notebooks explain where it comes from.

# %%
show_source(rules.phi, rules.hypergeometric_continuous, rules.hypergeometric, rules.unhalved)

# %% [markdown]
# [The ladder rule](../docs/ladder.md) is ours, and not the paper's. It runs MWU at a few rates
# at once, and weighs those learners by MWU again.

# %%
show_source(rules.ladder)

# %% [markdown]
# The library's rules are compiled, and arranged so that nothing overflows. They play the same game:

# %%
gains = np.random.default_rng(0).uniform(-1, 1, (100, 5))  # by round and expert
regret = np.zeros(5)
for t, gain in enumerate(gains, 1):
    weights = rules.hypergeometric(t, regret)
    regret += gain - weights @ gain
librarys = ce.replay("hypergeometric", gains).regret.values[-1]
say(f"The largest regret is {regret.max():.6f} by this loop, and {librarys.max():.6f} by `replay`.")

# %% [markdown]
# ## Try it
#
# Change the number of experts, or try the adversary `"least-trusted"` or `"few-good"`. Does the
# ratio ever pass 1? What happens with the algorithm `"mwu-fixed"`?

# %%
game = ce.simulate("mwu-anytime", "coin-flips", n=32, rounds=1000, paths=20)
say(f"The largest regret / bound is {float(game.worst_ratio.max()):.3f}.")
