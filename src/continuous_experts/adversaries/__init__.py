"""Sources of gains. Any class in this folder that sets `name` is registered under it."""

from .._registry import Registry
from .base import Adversary, Covariance

ADVERSARIES = Registry(__name__, Adversary, "adversary")
COVARIANCES = Registry(__name__, Covariance, "covariance process")  # type: ignore[type-abstract]

__getattr__ = ADVERSARIES.module
