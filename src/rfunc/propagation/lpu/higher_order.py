"""The second- and third-order terms of the covariance of two quantities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from rfunc.budget.blocks import Block
from rfunc.budget.matrices import diagonal, identity, total
from rfunc.propagation.lpu.expansion import Curvature


class HigherTerms:
    """For the curved blocks at some points. `gradients` is (quantities, directions, points)."""

    def __init__(self, blocks: Sequence[Block], gradients: np.ndarray, curvature: Curvature):
        self.gradients, self.hessian, self.third = gradients, curvature.hessian, curvature.third
        self.spans = [
            slice(*ends) for ends in pairwise(accumulate((block.size for block in blocks), initial=0))
        ]
        self.not_normal = [
            (slice(span.start + rows.start, span.start + rows.stop), kappa)
            for block, span in zip(blocks, self.spans, strict=True)
            for rows, kappa in _excess_kurtosis(block)
        ]

    def _by_direction(self, a: int, b: int) -> np.ndarray:
        """H_ij^2/2 + g_i f_ijj (GUM 5.1.2, note), as a covariance and with regard for fourth moments."""
        terms = self.hessian[a] * self.hessian[b]
        terms /= 2
        traces = []
        for rows, kappa in self.not_normal:
            # With the traces set apart, a ring's abs2 has no variance, and none is left by cancellation.
            (trace_a, rest_a), (trace_b, rest_b) = (_split(self.hessian[q][rows, rows]) for q in (a, b))
            terms[rows, rows] = rest_a * rest_b / 2
            traces.append(((1 + kappa) / (2 * len(rest_a)) + kappa / 4) * trace_a * trace_b)
        if self.third is not None:
            terms += (
                self.gradients[a][:, None] * self.third[b] + self.gradients[b][:, None] * self.third[a]
            ) / 2
        for (rows, kappa), of_traces in zip(self.not_normal, traces, strict=True):
            net = (1 + kappa) * total(terms[rows, rows].reshape(-1, terms.shape[-1])) + of_traces
            terms[rows, rows] = 0
            terms[rows.start, rows.start] = net
        return terms

    def covariance(self, a: int, b: int) -> np.ndarray:
        return total(total(self._by_direction(a, b)))

    def by_pair(self, a: int, b: int) -> np.ndarray:
        """(pairs, points): a term for each pair of blocks i <= j, in the order of `np.triu_indices`."""
        terms = self._by_direction(a, b)
        if len(self.spans) < len(terms):
            for _ in range(2):
                terms = np.array([total(terms[span]) for span in self.spans]).swapaxes(0, 1)
        i, j = np.triu_indices(len(terms))
        return terms[i, j] + terms[j, i] * (i != j)[:, None]


def _split(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Its trace, and its part without one."""
    trace = total(diagonal(matrix))
    return trace, matrix - identity(len(matrix)) * trace / len(matrix)


def _excess_kurtosis(block: Block) -> Iterator[tuple[range, np.ndarray]]:
    """kappa = E[z^4]/3 - 1 of each independent part. Correlated inputs count as jointly normal."""
    for error, rows in zip(block.errors, block.spans, strict=True):
        kappa = np.atleast_1d(error.shape.kurtosis) / 3 - 1
        if kappa.any() and block.correlated:
            # It counts only at points where a stated correlation between inputs is zero.
            zero = (block.loadings[0].root == identity(block.size)).all(axis=(0, 1))
            kappa = kappa * (zero & (len(block.errors) > 1))
        if kappa.any():
            for part in [rows] if error.shape.radial else [range(row, row + 1) for row in rows]:
                yield part, kappa
