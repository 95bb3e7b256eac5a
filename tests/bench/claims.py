"""Rules as people write them, with bounds that are theorems and bounds that are slips."""

import numpy as np

import continuous_experts as ce


def softmax(scores, prior=1.0):
    weights = prior * np.exp(scores - np.max(scores, axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


class Hedge:
    """The rate sqrt(c ln n / t). With c = 4, regret in losses is at most sqrt(t ln n)."""

    def __init__(self, n, c=4.0):
        self.n, self.c, self.t, self.total = n, c, 1, np.zeros(n)

    def rate(self):
        return np.sqrt(self.c * np.log(self.n) / self.t)

    def predict(self):
        return softmax(-self.rate() * self.total)

    def update(self, losses):
        self.total += losses
        self.t += 1


class Incremental(Hedge):
    """Each loss keeps the rate of its own round, so an old leader is never caught."""

    def predict(self):
        return softmax(-self.total)

    def update(self, losses):
        self.total += self.rate() * losses
        self.t += 1


class Exploring(Hedge):
    def __init__(self, n, share=0.01):
        super().__init__(n)
        self.share = share

    def predict(self):
        return (1 - self.share) * super().predict() + self.share / self.n


class FromPrior(Hedge):
    def __init__(self, n, prior):
        super().__init__(n)
        self.prior = prior

    def predict(self):
        return softmax(-self.rate() * self.total, self.prior)


class Tuned:
    """Cesa-Bianchi and Lugosi, Theorem 2.2: regret at most sqrt(T ln n / 2)."""

    def __init__(self, n, horizon):
        self.rate, self.total = np.sqrt(8 * np.log(n) / horizon), np.zeros(n)

    def predict(self):
        return softmax(-self.rate * self.total)

    def update(self, losses):
        self.total += losses


class Guarded:
    """A scale-free rate, with the usual guard against division by zero."""

    def __init__(self, n, guard):
        self.n, self.squares, self.total = n, guard, np.zeros(n)

    def predict(self):
        return softmax(-np.sqrt(np.log(self.n) / self.squares) * self.total)

    def update(self, losses):
        self.total += losses
        self.squares += losses.max() ** 2


class FixedShare:
    def __init__(self, n, rate=0.5, share=0.01):
        self.w, self.rate, self.share = np.full(n, 1 / n), rate, share

    def predict(self):
        return self.w

    def update(self, losses):
        w = self.w * np.exp(-self.rate * losses)
        self.w = (1 - self.share) * w / w.sum() + self.share / w.size


def anytime(h):
    return np.sqrt(h.t * np.log(h.n))


def small_loss(h):
    return 2 * np.sqrt(h.losses.cumsum(axis=0) * np.log(h.n)) + 4 * (1 + np.log(h.n))


def scale_free(h):
    size = h.losses.max(axis=1, keepdims=True)
    return 3 * np.sqrt((size**2).cumsum(axis=0) * np.log(h.n)) + 4 * np.maximum.accumulate(size)


def interval_regret(h):
    player = (h.weights * h.losses).sum(axis=1, keepdims=True)
    regret = np.cumsum(player - h.losses, axis=0)
    return regret - np.minimum.accumulate(np.minimum(regret, 0))


def fixed_share_bound(h, rate=0.5, share=0.01):
    """On any interval: the weight of a switch and of staying, and Hoeffding's lemma."""
    return (np.log(h.n / share) - h.t * np.log(1 - share)) / rate + rate * h.t / 8


# name: (the rule, what check is told)
TRUE = {
    "anytime Hedge": (ce.adapt(Hedge), {"bound": anytime}),
    "tuned Hedge": (ce.adapt(Tuned), {"bound": lambda h: np.sqrt(h.horizon * np.log(h.n) / 2)}),
    "a guard that is too small to matter": (ce.adapt(Guarded, guard=1e-200), {"bound": scale_free}),
    "a prior in the bound": (
        ce.adapt(FromPrior),
        {"bound": lambda h: (np.log(h.n) - np.log(h.prior)) * np.sqrt(h.t / np.log(h.n)) / 2},
    ),
    "a claim for uniform priors": (ce.adapt(FromPrior), {"bound": anytime, "uniform_only": True}),
    "fixed share on intervals": (
        ce.adapt(FixedShare),
        {"bound": fixed_share_bound, "regret": interval_regret},
    ),
}

FALSE = {
    "a leader is overtaken": (ce.adapt(Incremental), {"bound": lambda h: 3 * anytime(h)}),
    "everyone wins for a while": (ce.adapt(Hedge), {"bound": small_loss}),
    "tiny losses": (ce.adapt(Guarded, guard=1e-6), {"bound": scale_free}),
    "a prior that the bound ignores": (ce.adapt(FromPrior), {"bound": anytime}),
    "a prior that the rule ignores": (
        ce.adapt(Hedge),
        {"bound": lambda h: np.sqrt(h.t * (1 - np.log(h.prior)))},
    ),
    "Hedge on intervals": (
        ce.adapt(Hedge),
        {"bound": lambda h: 3 * anytime(h), "regret": interval_regret},
    ),
    "a built-in rule": ("mwu-anytime", {"bound": anytime, "uniform_only": True}),
}
