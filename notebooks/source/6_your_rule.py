# %% [markdown]
# # 6. Is your bound true?
#
# Here is a rule of our own: exponential weights at the rate $1/\sqrt t$. For a fixed rate $\eta$,
# the textbook bound is $\ln(1/\varepsilon)/\eta + \eta t/2$. It is tempting to put
# $\eta = 1/\sqrt t$ into that, and to claim $(\ln(1/\varepsilon) + 1/2)\sqrt t$.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper.notebook import say, show


class Mine(ce.Algorithm):
    def __init__(self, constant):
        self.constant = constant

    def weights(self, state):
        behind = state.regret - state.regret.max(axis=1, keepdims=True)
        return state.game.prior * np.exp(behind / np.sqrt(state.t))

    def bound(self, state, eps):
        return (np.log(1 / eps) + self.constant) * np.sqrt(state.t)


report = ce.check(Mine(constant=0.5), effort=0.2)
report

# %% [markdown]
# ## The game that refutes it
#
# It is short enough to follow by hand, and `replay` confirms it.

# %%
game = report.counterexample
again = ce.replay(Mine(0.5), game.gains, prior=game.prior, horizon=game.horizon)
say(f"The gains are {game.gains.values.tolist()}, and the prior is {game.prior.values.tolist()}.")
say(f"The regrets end at {again.regret.values[-1].round(3).tolist()}.")

# %% [markdown]
# ## Mend the claim
#
# Each round costs half of *its own* rate, and the early rates are the large ones. The sum of
# $1/(2\sqrt s)$ up to $t$ is about $\sqrt t$, and not $\sqrt t/2$. So the constant should be 1.

# %%
ce.check(Mine(constant=1), effort=0.2)

# %% [markdown]
# ## How does it compare with the paper's rule?
#
# Both meet the same noise. A negative difference is a win for ours.

# %%
rules = {"hypergeometric": "hypergeometric", "mine": Mine(constant=1)}
result = ce.compare(rules, ["few-good", "herd"], n=[2, 64], rounds=1000)
show(result.plot())
result

# %% [markdown]
# ## Try it
#
# Lower the constant to 0.9. Is that refuted too? Then see `ce.catalogue()` for other rivals.
