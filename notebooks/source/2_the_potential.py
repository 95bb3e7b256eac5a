# %% [markdown]
# # 2. Where does the paper's algorithm come from?
#
# A **potential** $\Phi(t, R)$ sums up the whole regret vector in one number. If it falls steeply
# when any regret is large, and if we can keep it above 0, then no regret can be large. This
# notebook shows how continuous time picks out such a function almost by itself.

# %%
import numpy as np

import continuous_experts as ce
from continuous_experts.paper.notebook import built, say, show, show_figure, use_style
from continuous_experts.plotting import BOUND, Page, colour, shades

use_style()
results = built()

# %% [markdown]
# ## Itô's formula does the bookkeeping
#
# Over a time $dt$, a Brownian motion moves by about $\sqrt{dt}$. So the second-order term of a
# Taylor expansion is as large as the term in $dt$, and all later terms vanish:
#
# $$d\Phi = \nabla \Phi \cdot dR + \partial_t \Phi \, dt
#   + \tfrac12 \sum_{i,j} \partial_{ij} \Phi \; dR_i \, dR_j.$$
#
# Only the first term is random. **Play weights in proportion to the gradient**, and it is 0: under
# your own weights, the mean change of regret is always 0. The rest is calculus.
#
# A computer must take steps, and then the formula has an error. Here the same Brownian paths are
# followed in finer and finer steps.

# %%
show_figure("ito_order")
checks = {claim["id"]: claim["checks"] for claim in results.one("tables/claims")}
order = checks["4.1"][0]["worst_case"]["order"]
say(f"In theory the error falls at order 1/2. The fitted order furthest from it is {order:.2f}.")

# %% [markdown]
# ## An equation for the potential
#
# Try $\Phi(t, R) = \sum_i \phi(t, R_i / 2)$. Half a regret moves no faster than a standard
# Brownian motion, so a concave $\phi$ never loses ground if
#
# $$\partial_t \phi + \tfrac12 \partial_{xx} \phi \ge 0.$$
#
# With equality this is the backwards heat equation. Asking for a solution that scales as regret
# does, with $\sqrt t$, leads to $\phi(t, x) = \sqrt t \, M_0(x^2 / 2t)$. Here $M_0$ is a confluent
# hypergeometric function, which gives the algorithm its name. The paper makes $\phi$ flat for
# $x < 0$, so experts who are behind you get no weight.

# %%
x = np.linspace(-3, 8, 300)
times = (1, 4, 16)
figure, (left, right) = Page().panels(2)
for t, shade in zip(times, shades("hypergeometric", len(times)), strict=True):
    left.plot(x, ce.phi(t, x), color=shade, label=f"$t = {t}$")
    right.plot(x, -np.gradient(ce.phi(t, x), x), color=shade)
left.set(xlabel="$x$", title=r"The potential $\phi(t, x)$", ylim=(-8, 5))
right.set(xlabel="$x$", title=r"The weight $-\partial_x \phi$, before normalising", ylim=(-0.2, 8))
left.legend()
show(figure)

# %% [markdown]
# There is no learning rate. As time passes the curve widens, and the same lead earns less weight.
#
# ## Does it stay above 0?

# %%
game = results.one("continuous/hypergeometric/independent").isel(n=1)
figure, (left, right) = Page().panels(2)
shade = colour("hypergeometric")
paths = game.isel(path=slice(12))
left.plot(game.t, paths.regret.T, color=shade, lw=0.6)
left.plot(game.t, game.bound.isel(path=0), **BOUND)
left.set(xlabel="$t$", title=f"Regret and its bound, $n = {int(game.n)}$")
right.plot(game.t, paths.potential.T, color=shade, lw=0.6)
right.axhline(0, **BOUND)
right.set(xlabel="$t$", title=r"The potential $\Phi(t, R(t))$")
show(figure)
least = float(game.least_potential.min())
say(rf"Regret is rough; the potential is smooth, and stays above {least:.2f} $n\sqrt t$.")

# %% [markdown]
# From there the bound takes one line. Each other expert adds at most $\sqrt t$ to $\Phi$, so the
# leader's term is at least $-(n - 1)\sqrt t$. Write $\lambda(\alpha)$ for the $x > 0$ at which
# $\phi(1, x) = -\alpha$. Then regret is at most $2\lambda(n - 1)\sqrt t$.
#
# All of this, Itô's formula included, is [proved in Coq](../docs/proofs.md#for-every-path) for
# every path that obeys the rules of Itô's calculus. That Brownian paths almost surely do is
# classical, and is only cited. The simulations test that step, and the code.
#
# ## Design your own
#
# Nothing above depended on $M_0$. [`ce.potential`](../docs/potentials.md) takes any function of
# the time and one regret, checks the backwards heat inequality, and reads off a rule and its bound.
# Here is a first try: a Gaussian bump, turned inside out.


# %%
def bump(t, x):
    return np.exp(np.maximum(x, 0) ** 2 / (8 * t))


report = ce.potential(bump).inequality(time="continuous")
print(report)
show(report.plot())

# %% [markdown]
# It fails most near $x = 0$, where it curves but does not change with time. So let it sink as time
# passes. We also start its clock at 1, so that it is finite at the start.


# %%
def mine(t, x):
    return bump(t + 1, x) / np.sqrt(t + 1)


rule = ce.potential(mine)
print(rule.inequality(time="continuous"))
for one in rule, "hypergeometric":
    game = ce.simulate(one, "herd", n=100, rounds=1000).isel(path=0, t=-1)
    say(f"`{game.algorithm}` has regret {game.regret:.0f}, and promises at most {game.bound:.0f}.")

# %% [markdown]
# Now it is your turn. Change the 8, or the root, or write a new function. Can you promise less
# regret than the paper does? `ce.check(rule, time="continuous")` will attack your bound.
