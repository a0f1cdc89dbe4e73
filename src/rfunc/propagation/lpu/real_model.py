"""The real model beside its series, at fixed probes. The cost is some values of the model at each point."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rfunc.budget.blocks import take
from rfunc.budget.resolved import Budget
from rfunc.model.graph import nominals, variables
from rfunc.model.program import Program
from rfunc.propagation.chunking import run_in_chunks
from rfunc.propagation.lpu.moments import Series
from rfunc.propagation.lpu.probes import alike, probes

_AT_ONCE = 2**14  # probes times points
_NEAR = 0.25  # the part of a probe's length at which the quadratic term is measured
# Few probes can miss much, so each round clears only what is far from mattering: (probes, strictness).
_ROUNDS = ((16, 0.4), (128, 1.0))
# Over u: the quadratic term, its mean, and the rest. They could matter from 0.32, 1.2 and 0.1.
_QUADRATIC, _SHIFT, _REST = 0.2, 0.9, 0.05


class Bend(NamedTuple):
    """How the model leaves its tangent. Each array is (quantities, points)."""

    quadratic: np.ndarray  # the root mean square of the second-order term
    rest: np.ndarray  # and of all terms beyond it
    curved: np.ndarray  # whether the second order could matter
    irregular: np.ndarray  # whether anything else could


class Spread(NamedTuple):
    """The real model's values. Each array is (quantities, points)."""

    shift: np.ndarray  # their mean, less the value at the estimates
    u: np.ndarray
    undefined: np.ndarray  # the fraction of them that is not finite


class RealModel:
    def __init__(self, budget: Budget, series: Series, resolution: np.ndarray):
        self.series, self.budget, self.resolution = series, budget, resolution
        self.first_variance = np.array([terms.sum(axis=0) for terms in series.first_variances])
        nodes = series.expansion.nodes
        self._leaves, fixed = variables(nodes), nominals(nodes)
        self._program = Program(nodes, [*self._leaves, *fixed])
        estimates = [self.budget.estimates[leaf.value] for leaf in self._leaves]
        self._fixed = run_in_chunks(Program(fixed, self._leaves), estimates, self.budget.points)
        self._spreads: dict[int, np.ndarray] = {}

    @cached_property
    def bend(self) -> Bend:
        shape = self.series.values.shape
        found = Bend(*np.zeros((2, *shape)), *np.zeros((2, *shape), bool))
        left = np.arange(self.budget.points if self.series.curved else 0)
        for count, strictness in _ROUNDS:
            for points, _, beyond in self._probe(left, count, _NEAR):
                near = beyond[:, count:] / _NEAR**2
                shift, square, rest = (
                    x.mean(axis=1) for x in (near, near**2, (beyond[:, :count] - near) ** 2)
                )
                first, noise = self.first_variance[:, points], 2 * self.resolution[:, points] / _NEAR**2
                u = np.sqrt(first + np.maximum(square - shift**2, 0))
                quadratic = found.quadratic[:, points] = np.sqrt(square)
                rest = found.rest[:, points] = np.sqrt(rest)
                curved = ~(quadratic <= strictness * _QUADRATIC * np.sqrt(first) + noise)
                regular = np.maximum(rest / _REST, np.abs(shift) / _SHIFT) <= strictness * u + noise / _REST
                # A quantity is judged by the first round that clears it, whatever other outputs there are.
                for flags, doubt in ((found.curved, curved), (found.irregular, ~regular)):
                    flags[:, points] = doubt & (flags[:, points] | (count == _ROUNDS[0][0]))
            left = np.flatnonzero(
                ((found.curved | found.irregular) & np.isfinite(self.first_variance)).any(0)
            )
        return found

    def spread(self, wanted: np.ndarray, count: int) -> Spread:
        """From so many probes, at the points where any quantity is `wanted`; elsewhere it may be NaN."""
        known = self._spreads.setdefault(count, np.full((3, *wanted.shape), np.nan))
        for points, linear, beyond in self._probe(
            np.flatnonzero((wanted & np.isnan(known[2])).any(0)), count
        ):
            finite = np.isfinite(beyond)
            beyond[~finite] = 0
            shift = beyond.mean(axis=1)
            # The first-order variance is exact, so that only what is added to it has a sampling error.
            added = (beyond * (beyond + 2 * linear)).mean(axis=1) - shift * (shift + 2 * linear.mean(axis=1))
            u = np.sqrt(np.maximum(self.first_variance[:, points] + added, 0))
            known[:, :, points] = shift, u, 1 - finite.mean(axis=1)
        return Spread(*known)

    def _probe(
        self, points: np.ndarray, count: int, *shorter: float
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Some points, the linear term, and the model less its tangent: (quantities, probes, points)."""
        blocks = self.budget.blocks
        for group in alike(blocks, points):
            draws = [probes(block, group[0], count) for block in blocks]
            draws = [np.hstack([z, *(z * length for length in shorter)]) for z in draws]
            every = np.concatenate(draws).T
            for chunk in np.array_split(group, -(-len(group) // max(_AT_ONCE // len(every), 1))):
                linear = every @ np.concatenate([g[..., chunk] for g in self.series.gradients], axis=1)
                beyond = -linear - self.series.values[:, None, chunk]
                for row, values in zip(beyond, self._values(chunk, draws), strict=True):
                    row += values
                yield chunk, linear, beyond

    def _values(self, points: np.ndarray, draws: list[np.ndarray]) -> list[np.ndarray]:
        moved = {leaf.value: self.budget.estimates[leaf.value, points] for leaf in self._leaves}
        for block, z in zip(self.budget.blocks, draws, strict=True):
            for loading in block.loadings:
                for variable, step in zip(loading.variables, z.T @ take(loading.factor, points), strict=True):
                    if variable in moved:
                        moved[variable] = moved[variable] + step
        return self._program.run([*moved.values(), *self._fixed[:, points]])
