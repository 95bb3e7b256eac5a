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
from continuous_experts.paper.notebook import say, show, show_figure, use_style
from continuous_experts.paper.style import BOUND, Page, colour

use_style()

# %% [markdown]
# ## Two obvious ideas, and one that works
#
# Equal weights never learn. Following the leader learns too eagerly: if two experts win in turn,
# it always backs the one who is about to lose. **Multiplicative weights** (MWU) lies between them,
# with $p_{t,i} \propto \exp(\eta G_i)$, where $G_i$ is the expert's total gain so far.

# %%
rounds = np.arange(1, 201)
turns = np.where(rounds == 1, 0.5, 2 * (rounds % 2) - 1)
games = {
    "One expert always wins": np.outer(np.ones(rounds.size), [1, -1]),
    "They win in turn": np.outer(turns, [1, -1]),
}
figure, panels = Page().panels(2)
for axes, (title, gains) in zip(panels, games.items(), strict=True):
    for name in ("uniform", "follow-the-leader", "mwu-anytime"):
        regret = ce.replay(name, gains).regret.max("expert")
        axes.plot(
            rounds, regret, color=colour(name), label=name, ls=":" if name == "uniform" else "-"
        )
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
n, last = 1024, 10_000
rounds = np.arange(1, last + 1)[:, None]
stalling = np.where(rounds > last - 300, [1, -1, -1], (-1) ** rounds * np.array([1, 1, -1]))
games = {  # three columns can stand for all the experts: the sprinter, and the two halves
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
say(
    "These coin flips reach {:.0%} of the dashed bound. The sprint reaches {:.0%}.".format(*reached)
)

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
# ## Try it
#
# Change the number of experts, or try the adversary `"least-trusted"` or `"few-good"`. Does the
# ratio ever pass 1? What happens with the algorithm `"mwu-fixed"`?

# %%
game = ce.simulate("mwu-anytime", "coin-flips", n=32, rounds=1000, paths=20)
say(f"The largest regret / bound is {float(game.worst_ratio.max()):.3f}.")
