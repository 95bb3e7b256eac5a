"""The paper's special functions. They broadcast like NumPy's ufuncs."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, numbers
from .._jit import mode
from . import series
from .quantiles import quantile, quantile_under_prior, rank

__all__ = ["lam", "m0", "phi", "quantile", "quantile_under_prior", "rank"]

_OVERFLOW = 1000.0  # M0 is below the most negative float from about 717 on
_FEW_VALUES = 2000  # Python finds so many roots in a tenth of a second


@overload
def m0(a: float) -> float: ...
@overload
def m0(a: ArrayLike) -> Array: ...
def m0(a: ArrayLike) -> float | Array:
    """M0(a) = e^a - sqrt(pi a) erfi(sqrt a) = 1F1(-1/2; 1/2; a), for real a.

    Parameters
    ----------
    a : array_like

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> m0([0, 1]).round(6)
    array([ 1.      , -0.207022])
    """
    a = numbers("a", a)
    deficit = np.empty(a.size)
    with mode.job(small=a.size <= _FEW_VALUES):
        series.deficits(np.clip(a, 0, _OVERFLOW).ravel(), deficit)
    value = 1 - deficit.reshape(a.shape)
    if (a < 0).any():  # there the series would cancel, but erfi turns into erf
        from scipy.special import erf

        b = np.maximum(-a, 0)
        value = np.where(a < 0, np.exp(-b) + np.sqrt(np.pi * b) * erf(np.sqrt(b)), value)
    return value[()]  # [()] makes a number of an array with no axes


@overload
def phi(t: float, x: float) -> float: ...
@overload
def phi(t: ArrayLike, x: ArrayLike) -> Array: ...
def phi(t: ArrayLike, x: ArrayLike) -> float | Array:
    """One expert's potential, phi(t, x) = sqrt(t) M0([x]+^2 / 2t), for t > 0.

    Parameters
    ----------
    t : array_like
        The time.
    x : array_like
        The expert's regret; the rule of Section 4 passes half of it.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> float(phi(4, -3))
    2.0
    """
    t = numbers("t", t)
    x = numbers("x", x)
    if not ((t > 0) & (t < np.inf)).all():
        raise ValueError("t must be finite and above 0")
    root = np.sqrt(t)
    with np.errstate(over="ignore"):
        return root * m0(0.5 * (np.maximum(x, 0) / root) ** 2)


@overload
def lam(alpha: float) -> float: ...
@overload
def lam(alpha: ArrayLike) -> Array: ...
def lam(alpha: ArrayLike) -> float | Array:
    """The positive solution of M0(lambda^2 / 2) = -alpha, for alpha >= 0 (Definition 4.3).

    Parameters
    ----------
    alpha : array_like

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> round(float(lam(0)), 10)
    1.3069297277
    """
    alpha = numbers("alpha", alpha)
    if not ((alpha >= 0) & (alpha < np.inf)).all():
        raise ValueError("alpha must be finite and at least 0")
    a = np.empty(alpha.size)  # lambda^2 / 2, at which 1 - M0 is 1 + alpha
    with mode.job(small=alpha.size <= _FEW_VALUES):
        series.inverse(np.log1p(alpha).ravel(), a)
    return np.sqrt(2 * a).reshape(alpha.shape)[()]
