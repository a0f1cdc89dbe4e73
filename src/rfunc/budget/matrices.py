"""Small matrices along the batch axis: (rows, columns, points).

Sums run in a fixed order, so that a point's numbers do not depend on which other points are there.
"""

from __future__ import annotations

import numpy as np


def total(terms: np.ndarray) -> np.ndarray:
    """The sum over the first axis, first to last."""
    if len(terms) == 1:
        return terms[0]
    if len(terms) == 0 or terms[0].size > 1:
        return np.ascontiguousarray(terms).sum(axis=0)
    # NumPy would add pairwise here, and round differently.
    return np.add.accumulate(terms, axis=0)[-1]


def product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    result = a[:, 0, None] * b[0]
    for index in range(1, len(b)):
        result += a[:, index, None] * b[index]
    return result


def gram(a: np.ndarray) -> np.ndarray:
    """a a'."""
    return product(a, a.swapaxes(0, 1))


def identity(size: int) -> np.ndarray:
    return np.eye(size)[:, :, None]


def rotation(angle: np.ndarray) -> np.ndarray:
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def diagonal(matrix: np.ndarray) -> np.ndarray:
    return matrix[np.arange(len(matrix)), np.arange(len(matrix))]


def split_covariance(covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Standard uncertainties and the correlation matrix. An exact quantity is correlated with nothing."""
    u = np.sqrt(np.maximum(diagonal(covariance), 0))
    divisor = np.where(u > 0, u, np.inf)
    correlation = covariance / divisor[:, None] / divisor
    correlation[np.arange(len(u)), np.arange(len(u))] = 1
    return u, correlation


def symmetric_root(correlation: np.ndarray) -> np.ndarray:
    """The symmetric square root, which exists for singular matrices too."""
    if len(correlation) == 1:
        return identity(1)
    if len(correlation) == 2:
        r = np.clip(correlation[0, 1], -1, 1)
        plus, minus = np.sqrt(1 + r), np.sqrt(1 - r)
        return np.array([[plus + minus, plus - minus], [plus - minus, plus + minus]]) / 2
    values, vectors = np.linalg.eigh(np.moveaxis(correlation, -1, 0))
    # The root of a round-off eigenvalue, 1e-8, would show in a quantity that is exactly known.
    values[values < 1e-14 * values[:, -1:]] = 0
    return np.ascontiguousarray(
        np.moveaxis(vectors * np.sqrt(values)[:, None] @ vectors.swapaxes(1, 2), 0, -1)
    )
