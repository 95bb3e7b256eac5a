# %% [markdown]
# # 6. Is your bound true?
#
# Here is Hedge as most code has it: one game, its state on `self`, and losses in $[0, 1]$. We do
# not know the number of rounds, so we let the rate decay, as $\eta_t = 2\sqrt{\ln n / t}$. The
# textbook says that regret is then at most $\sqrt{t \ln n}$.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper.notebook import say, show


class Hedge:
    def __init__(self, n):
        self.n = n
        self.t = 1
        self.score = np.zeros(n)

    def rate(self):
        return 2 * np.sqrt(np.log(self.n) / self.t)

    def predict(self):
        return np.exp(self.score - self.score.max())

    def update(self, losses):
        self.score -= self.rate() * losses
        self.t += 1


def textbook(h):
    return np.sqrt(h.t * np.log(h.n))


report = ce.check(ce.adapt(Hedge), bound=textbook, effort=0.02)
report

# %% [markdown]
# ## The games that refute it
#
# The shortest game only just breaks the bound. The other shows that the fault is no matter of a
# constant: one group leads for a while, and when it is overtaken, the rule stays with it.

# %%
show(report.plot())

# %%
game = report.counterexample
again = ce.replay(ce.adapt(Hedge), losses=game.losses, prior=game.prior, horizon=game.horizon)
say(f"Played again, it ends with regret {again.regret[-1].max():.3f}, against {game.bound:.3f}.")

# %% [markdown]
# ## Mend the rule
#
# Our `update` multiplies each loss by the rate of its own round, so early losses count for more,
# for ever. The theorem is about today's rate times the *total* loss.


# %%
class Mended(Hedge):
    def predict(self):
        return np.exp(self.rate() * (self.score - self.score.max()))

    def update(self, losses):
        self.score -= losses
        self.t += 1


ce.check(ce.adapt(Mended), bound=textbook, effort=0.02)

# %% [markdown]
# ## How does it compare with the paper's rule?
#
# Both meet the same noise. A negative difference is a win for ours. Regret here is for gains in
# $[-1, 1]$, and so is twice that for losses.

# %%
rules = {"hypergeometric": "hypergeometric", "mended": ce.adapt(Mended)}
result = ce.compare(rules, ["few-good", "herd"], n=[2, 64], rounds=1000, paths=16)
show(result.plot())
result

# %% [markdown]
# ## Try it
#
# The checks above use a small `effort`, to be quick; leave it out for a real test. Lower the bound
# by a tenth: is that refuted too? Then leave the bound out, to see how each rule's regret grows.
