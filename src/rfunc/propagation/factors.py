"""Coverage factors and the probabilities that they attain."""

from __future__ import annotations

import math
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.polynomial import Chebyshev

_NORMAL_BEYOND = 1e13  # degrees of freedom past which t is the normal distribution to rounding


def normal_factor(p: float) -> float:
    return NormalDist().inv_cdf((1 + p) / 2)


def t_factor(p: float, dof: np.ndarray) -> np.ndarray:
    """GUM G.3.2, for degrees of freedom that need not be whole."""
    k = np.where(np.isnan(dof), np.nan, normal_factor(p))
    finite = dof < _NORMAL_BEYOND
    usual = finite & (dof >= 1) & (0.5 <= p <= 0.9999)
    if usual.any():
        k[usual] = np.exp(_log_t_factor(p)(1 / dof[usual]))
    if (rare := finite & ~usual).any():
        from scipy.special import stdtrit

        k[rare] = stdtrit(dof[rare], (1 + p) / 2)
    return k


@cache
def _log_t_factor(p: float) -> Chebyshev:
    """As a series in 1/dof, good to 1e-13. Importing SciPy would take a third of a short run."""
    # Craig's form: P(|T| > t) is the integral of (1 + t^2 (1 + e^2s)/dof)^(-dof/2) / (pi cosh s) over s.
    step = 0.125
    s = np.arange(-36, 36, step)[:, None]
    weights, stretch = step / (np.pi * np.cosh(s)), 1 + np.exp(2 * s)

    def solve(inverse: np.ndarray) -> np.ndarray:
        log_t = np.full_like(inverse, math.log(normal_factor(p)))
        for _ in range(7):  # Newton's steps on the logarithms
            square = np.exp(2 * log_t) * stretch
            terms = weights * np.exp(-np.log1p(square * inverse) / (2 * inverse))
            tail, fall = terms.sum(axis=0), (terms * square / (1 + square * inverse)).sum(axis=0)
            log_t += np.log(tail / (1 - p)) * tail / fall
        return log_t

    return Chebyshev.interpolate(solve, 40, (0, 1))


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
