"""The coverage interval of a sum of independent errors, each normal or Student's t."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from rfunc.propagation.factors import t_factor

_LOG_S = np.linspace(-14, 4, 145)  # where the characteristic function of t is tabulated


def half_length(
    normal: np.ndarray, students: Sequence[tuple[np.ndarray, np.ndarray]], p: float
) -> np.ndarray:
    """To about 0.1 %. `normal` is a variance, and each t has its squared scale and its dof, all 1-D.

    Welch-Satterthwaite is narrower: it allows for the scatter of an estimated u, whereas this is the
    distribution that Monte Carlo draws from.
    """
    parts = [(normal, np.full_like(normal, np.inf)), *students]
    start = np.sqrt(sum(scale * t_factor(p, dof) ** 2 for scale, dof in parts))
    nodes, weights = _sine_rule()
    tables = [(np.log(scale)[:, None] / 2, *_tables(dof)) for scale, dof in students]

    def excess(log_x: np.ndarray) -> np.ndarray:
        """log(P(|sum| > x)/(1 - p)), from the characteristic function at s = nodes/x."""
        log_s = np.log(nodes) - log_x[:, None]
        exponent = normal[:, None] * np.exp(2 * log_s) / 2
        for log_scale, table, row in tables:
            place = np.clip((log_s + log_scale - _LOG_S[0]) / (_LOG_S[1] - _LOG_S[0]), 0, len(_LOG_S) - 1.001)
            index = place.astype(int) + row[:, None] * len(_LOG_S)
            below = table.take(index)
            exponent += np.exp(below + (table.take(index + 1) - below) * (place % 1))
        return np.log((-np.expm1(-exponent) * weights).sum(axis=1) / (1 - p))

    old, new = np.log(start), np.log(start) + 0.02
    before = excess(old)
    for _ in range(3):  # secant steps
        now = excess(new)
        step = np.nan_to_num(now * (new - old) / (before - now), posinf=0, neginf=0)
        old, new, before = new, new + np.clip(step, -1, 1), now
    return np.where(start > 0, np.exp(new), start)


@cache
def _sine_rule() -> tuple[np.ndarray, np.ndarray]:
    """For 2/pi times the integral of f(r) sin(r)/r, by Ooura and Mori's double exponential formula."""
    step = 0.1
    t = step * np.arange(-9, 14) + 1e-7  # the formula is 0/0 at 0
    rest = -np.expm1(-6 * np.sinh(t))
    slope = (rest - 6 * t * np.cosh(t) * (1 - rest)) / rest**2
    nodes = np.pi / step * t / rest
    return nodes, 2 * slope * np.sin(nodes) / nodes


def _tables(dof: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A table for each dof, to three digits, and the one that each point uses."""
    dof = np.fmin(dof, 1e3)
    unit = 10 ** (np.floor(np.log10(dof)) - 2)
    distinct, row = np.unique(np.rint(dof / unit) * unit, return_inverse=True)
    return np.array([_exponent(each) for each in distinct.tolist()]), row


@lru_cache(4096)
def _exponent(dof: float) -> np.ndarray:
    """log(-log) of the characteristic function. t is normal with the variance dof/chi-squared."""
    width = np.sqrt(2 / dof)
    x = np.arange(-9 * width - 40 / dof, 7 * width, min(width, 1) / 2)  # log(chi-squared/dof)
    weights = np.exp(dof / 2 * (x - np.expm1(x)))
    lost = -np.expm1(-np.exp(2 * _LOG_S[:, None] - x) / 2) @ (weights / weights.sum())
    return np.log(-np.log1p(-np.minimum(lost, 1 - 1e-12)))
