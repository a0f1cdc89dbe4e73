"""Coverage factors and the probabilities that they attain."""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np

_NORMAL_BEYOND = 1e13  # degrees of freedom past which t is the normal distribution to rounding


def t_factor(p: float, dof: np.ndarray) -> np.ndarray:
    """GUM G.3.2, for degrees of freedom that need not be whole."""
    k = np.where(np.isnan(dof), np.nan, NormalDist().inv_cdf((1 + p) / 2))
    if (finite := dof < _NORMAL_BEYOND).any():
        from scipy.special import stdtrit

        k[finite] = stdtrit(dof[finite], (1 + p) / 2)
    return k


def t_cdf(x: np.ndarray, dof: np.ndarray) -> np.ndarray:
    from scipy.special import ndtr, stdtr

    return np.where(dof >= _NORMAL_BEYOND, ndtr(x), stdtr(np.minimum(dof, _NORMAL_BEYOND), x))


def t_probability(k: np.ndarray, dof: np.ndarray) -> np.ndarray:
    return 1 - 2 * t_cdf(-k, dof)


def ellipse_factor(p: float, dof: np.ndarray) -> np.ndarray:
    """k^2 = 2 dof/(dof - 1) F_p(2, dof - 1), in closed form (Willink and Hall 2002). None for dof <= 1."""
    dof = np.minimum(dof, 1e300)
    return np.sqrt(np.where(dof > 1 + 1e-9, dof * np.expm1(-2 * math.log1p(-p) / (dof - 1)), np.nan))


def ellipse_probability(k: np.ndarray, dof: np.ndarray) -> np.ndarray:
    dof = np.minimum(dof, 1e300)
    return np.where(dof > 1 + 1e-9, -np.expm1(-(dof - 1) / 2 * np.log1p(k**2 / dof)), np.nan)
