"""Correlated errors that are not jointly normal: a Gaussian copula, adjusted to reach the stated r.

If normal scores have the correlation rho, two transforms of them have sum(a_k b_k rho^k), where a and b
are the transforms' Hermite coefficients (Mehler's formula). That is solved for rho, pair by pair.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.matrices import gram, split_covariance, symmetric_root
from rfunc.budget.shapes import Normal, Pooled
from rfunc.propagation.monte_carlo.sampling.pooled import Pool, averaged
from rfunc.propagation.monte_carlo.sampling.student import Student

Transform = Callable[[np.ndarray], np.ndarray]

_TERMS = 41
_SCORES = np.linspace(-12, 12, 4800)  # an even number, so that none is zero
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


class Copula:
    """For a block at one point. `scaled` are the t factors still to be applied to the draws."""

    def __init__(self, block: Block, students: list[Student]):
        root = block.loadings[0].root
        target = gram(root)[..., 0]
        self.scaled = [student for student in students if len(student.rows) > 1]
        self.transforms: list[tuple[list[int], Transform]] = []
        coefficients = np.zeros((block.size, _TERMS))
        coefficients[:, 0] = 1
        for error, span in zip(block.errors, block.spans, strict=True):
            if not isinstance(error.shape, Normal):
                transform = _pooled(error) if isinstance(error.shape, Pooled) else error.shape.from_normal
                self.transforms.append((list(span), transform))
                coefficients[span] = (
                    _radial_hermite(transform) if error.shape.radial else _hermite(transform, 1)
                )
        together = np.eye(block.size, dtype=bool)
        for student in students:
            dof, rows = float(student.dof[0]), student.rows
            if len(rows) == 1:
                self.transforms.append((rows, _t(dof)))
            together[np.ix_(rows, rows)] = True
            if dof > 2 and len(rows) == 1:
                coefficients[rows] = _hermite(self.transforms[-1][1], dof / (dof - 2))
            elif dof > 2:
                # One factor for several rows keeps their own correlations, and weakens those with others.
                coefficients[rows, 0] = math.exp(
                    math.lgamma(dof / 2 - 0.5) - math.lgamma(dof / 2)
                ) * math.sqrt(dof / 2 - 1)

        i, j = np.nonzero(np.triu((np.abs(target) > 1e-12) & ~together))
        series = coefficients[i] * coefficients[j]
        scores = target.copy()
        # A ring has no direction of its own: with each other quantity, re and im count as one length.
        radial = [
            list(rows) for error, rows in zip(block.errors, block.spans, strict=True) if error.shape.radial
        ]
        length = _lengths(target, radial)[i, j]
        scores[i, j] = scores[j, i] = _solve(series, length) * target[i, j] / length
        # The adjusted matrix can be slightly indefinite; its root drops the negative eigenvalues.
        self.mix = symmetric_root(split_covariance(gram(symmetric_root(scores[..., None])))[1])[..., 0]
        mixed = self.mix @ self.mix
        length = np.where(mixed[i, j] == 0, 1, _lengths(mixed, radial)[i, j])
        reached = _correlation(series, length) * mixed[i, j] / length
        self.shortfall = float(np.abs(reached - target[i, j]).max(initial=0))
        # The loading applies the stated root, so that is undone here.
        values, vectors = np.linalg.eigh(root[..., 0])
        kept = values > 1e-6
        self.unmix = (vectors[:, kept] / values[kept]) @ vectors[:, kept].T
        self.lost = vectors[:, ~kept] @ vectors[:, ~kept].T

    def transform(self, normal: np.ndarray) -> np.ndarray:
        draws = self.mix @ normal
        for rows, transform in self.transforms:
            draws[rows] = transform(draws[rows])
        return draws


def _lengths(correlation: np.ndarray, radial: list[list[int]]) -> np.ndarray:
    lengths = correlation.copy()
    for rows in radial:
        others = [row for row in range(len(lengths)) if not any(row in pair for pair in radial)]
        lengths[np.ix_(rows, others)] = np.hypot(*correlation[np.ix_(rows, others)])
        lengths[np.ix_(others, rows)] = lengths[np.ix_(rows, others)].T
    return lengths


def _correlation(series: np.ndarray, rho: np.ndarray) -> np.ndarray:
    return (series * rho[:, None] ** np.arange(1, _TERMS + 1)).sum(axis=1)


def _solve(series: np.ndarray, r: np.ndarray) -> np.ndarray:
    low, high = np.full(len(r), -1.0), np.ones(len(r))
    for _ in range(55):
        middle = (low + high) / 2
        short = _correlation(series, middle) < r
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(np.abs(r) > 1 - 1e-12, np.sign(r), (low + high) / 2)


def _coefficients(values: np.ndarray) -> np.ndarray:
    """In the orthonormal Hermite polynomials of degree 1 and up."""
    before, polynomial, found = np.ones_like(_SCORES), _SCORES, []
    for degree in range(1, _TERMS + 1):
        found.append((_WEIGHTS * values * polynomial).sum())
        before, polynomial = (
            polynomial,
            (_SCORES * polynomial - math.sqrt(degree) * before) / math.sqrt(degree + 1),
        )
    return np.array(found)


def _hermite(transform: Transform, variance: float) -> np.ndarray:
    found = _coefficients(transform(_SCORES) / math.sqrt(variance))
    found[-1] = math.sqrt(max(1 - (found[:-1] ** 2).sum(), 0))  # the last stands for all that follow
    return found


def _radial_hermite(transform: Transform) -> np.ndarray:
    """Of re's expectation for a given score of re."""
    re, im = np.linspace(-8, 8, 320), np.linspace(0.02, 5.98, 150)
    weights = np.exp(-(im**2) / 2)
    expected = transform(np.array(np.meshgrid(re, im, indexing="ij")))[0] @ weights / weights.sum()
    return _coefficients(np.interp(_SCORES, re, expected))


@lru_cache(maxsize=64)
def _t(dof: float) -> Transform:
    from scipy.special import ndtr, stdtrit

    # The quantile function is slow, and smooth enough on this scale to be interpolated.
    lower = np.arcsinh(stdtrit(min(dof, 1e13), ndtr(_SCORES[: len(_SCORES) // 2])))
    table = np.concatenate([lower, -lower[::-1]])
    return lambda z: np.sinh(np.interp(z, _SCORES, table))


def _pooled(error: Error) -> Transform:
    from scipy.special import ndtri

    assert error.readings is not None
    sample = np.empty((1, 2**18))
    Pool([error.readings]).draw(np.random.default_rng(0), sample, averaged([error.readings], error.dof[0]))
    values = np.sort((sample[0] - sample.mean()) / sample.std())
    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    return lambda z: np.interp(z, scores, values)
