"""The outputs' estimates, covariance and degrees of freedom, to some order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from rfunc.budget.blocks import take
from rfunc.budget.matrices import diagonal, total
from rfunc.budget.resolved import Budget, Output
from rfunc.propagation.chunking import chunks
from rfunc.propagation.lpu.dof import block_dof, welch_satterthwaite, willink_hall
from rfunc.propagation.lpu.expansion import Expansion, Slopes, project
from rfunc.propagation.lpu.higher_order import HigherTerms

# Receives an output, some points, and there its higher-order variance by pair of curved blocks.
PairSink = Callable[[Output, np.ndarray, np.ndarray], None]


@dataclass
class Moments:
    estimate: np.ndarray  # (quantities, points)
    covariance: np.ndarray  # (quantities, quantities, points)
    dof: np.ndarray  # (quantities, points)
    region_dof: dict[str, np.ndarray]  # of each complex output

    @property
    def variance(self) -> np.ndarray:
        return diagonal(self.covariance)

    def make_exact(self, budget: Budget, exact: np.ndarray) -> None:
        """`exact` is (quantities, points)."""
        self.covariance[exact[:, None] | exact] = 0
        self.dof[exact] = np.inf
        for output in (output for output in budget.outputs if output.is_complex):
            self.region_dof[output.name][exact[budget.rows(output)].all(axis=0)] = np.inf


class Series:
    """A budget's Taylor series about its estimates."""

    def __init__(
        self, budget: Budget, expansion: Expansion, first: tuple[np.ndarray, list[Slopes]] | None = None
    ):
        self.budget, self.expansion = budget, expansion
        self.values, self.slopes = first or expansion.first(budget)
        self.curved = expansion.curved(budget.blocks)
        # For each block: (quantities, the block's size, points).
        self.gradients = [
            np.array([project(s, block, (budget.points,)) for s in self.slopes]) for block in budget.blocks
        ]
        self._dof = {output.name: self._block_dof(output) for output in budget.outputs}
        self.first_variances = [self.first_terms(q, q) for q in range(len(self.values))]

    def _block_dof(self, output: Output) -> np.ndarray:
        used = output.variables
        rows = [block_dof(block, used) for block in self.budget.blocks]
        return np.array(np.broadcast_arrays(*rows)) if rows else np.zeros((0, 1))

    def first_terms(self, a: int, b: int) -> np.ndarray:
        """Each block's part of the first-order covariance: (blocks, points)."""
        return np.array([total(g[a] * g[b]) for g in self.gradients]).reshape(-1, self.budget.points)

    def higher_terms(
        self, order: int, progress: Callable[[float], None]
    ) -> Iterator[tuple[np.ndarray, HigherTerms]]:
        if not self.curved:
            return
        blocks = [self.budget.blocks[index] for index in self.curved]
        gradients = np.concatenate([self.gradients[index] for index in self.curved], axis=1)
        for points in chunks(self.budget.points, self.expansion.numbers_per_point(gradients.shape[1], order)):
            part = [block.take(points) for block in blocks]
            curvature = self.expansion.higher(self.budget.estimates.take(points, axis=1), part, order)
            yield points, HigherTerms(part, gradients[..., points[0] : points[-1] + 1], curvature)
            progress((points[-1] + 1) / self.budget.points)

    def moments(
        self,
        order: int,
        progress: Callable[[float], None] = lambda fraction: None,
        sink: PairSink | None = None,
    ) -> Moments:
        budget, count = self.budget, len(self.values)
        region_dof = {output.name: np.empty(budget.points) for output in budget.outputs if output.is_complex}
        moments = Moments(
            self.values.copy(),
            np.empty((count, count, budget.points)),
            np.empty_like(self.values),
            region_dof,
        )
        own = {output.name: _pairs(budget.rows(output)) for output in budget.outputs}
        first = {
            (a, b): self.first_variances[a] if a == b else self.first_terms(a, b)
            for pairs in own.values()
            for a, b in pairs
        }
        between = [pair for pair in _pairs(slice(0, count)) if pair not in first]
        for a, b in between:
            moments.covariance[a, b] = total(self.first_terms(a, b))

        parts: Iterator[tuple[np.ndarray, HigherTerms | None]] = iter([(np.arange(budget.points), None)])
        for points, terms in self.higher_terms(order, progress) if order > 1 and self.curved else parts:
            part = slice(points[0], points[-1] + 1)
            for output in budget.outputs:
                rows = {pair: first[pair][:, part] for pair in own[output.name]}
                dof = take(self._dof[output.name], points)
                if terms:
                    by_pair = {pair: terms.by_pair(*pair) for pair in rows}
                    rows, dof = self._with_pairs(rows, dof, by_pair)
                    if sink:
                        sink(output, points, total(np.array([x for (a, b), x in by_pair.items() if a == b])))
                _store(moments, output, part, rows, dof)
            if terms:
                for a, b in between:
                    moments.covariance[a, b, part] += terms.covariance(a, b)
        lower = np.tril_indices(count, -1)
        moments.covariance[lower] = moments.covariance[lower[::-1]]
        return moments

    def _with_pairs(
        self,
        first: dict[tuple[int, int], np.ndarray],
        dof: np.ndarray,
        by_pair: dict[tuple[int, int], np.ndarray],
    ) -> tuple[dict[tuple[int, int], np.ndarray], np.ndarray]:
        """A block's own higher-order terms join it. A term between two has the smaller dof (Hall 2011)."""
        i, j = (np.array(self.curved)[index] for index in np.triu_indices(len(self.curved)))
        mixed = i != j
        rows = {}
        for pair, terms in by_pair.items():
            rows[pair] = np.concatenate([first[pair], terms[mixed]])
            rows[pair][self.curved] += terms[~mixed]
        return rows, np.concatenate([dof, np.minimum(dof[i[mixed]], dof[j[mixed]])])


def _pairs(rows: slice) -> list[tuple[int, int]]:
    return list(combinations_with_replacement(range(rows.start, rows.stop), 2))


def _store(
    moments: Moments, output: Output, part: slice, rows: dict[tuple[int, int], np.ndarray], dof: np.ndarray
) -> None:
    for (a, b), terms in rows.items():
        moments.covariance[a, b, part] = total(terms)
        if a == b:
            moments.dof[a, part] = welch_satterthwaite(terms, dof)
    if output.is_complex:
        v11, v12, v22 = rows.values()
        moments.region_dof[output.name][part] = willink_hall(v11, v12, v22, dof)
