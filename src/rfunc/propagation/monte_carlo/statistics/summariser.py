"""From one point's outcome to the result's intervals, regions and densities."""

from __future__ import annotations

import math
from dataclasses import fields

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.propagation.monte_carlo.statistics.joint import Limits
from rfunc.propagation.monte_carlo.statistics.marginals import Marginal, marginal
from rfunc.propagation.monte_carlo.statistics.point_statistics import PointStatistics
from rfunc.propagation.monte_carlo.statistics.sample_regions import region_factors, sample_scatter
from rfunc.propagation.monte_carlo.statistics.streaming import Knots
from rfunc.propagation.regions import SHAPES
from rfunc.propagation.results import Density, MethodResult, Region, Summary, correlation_matrix

_BINS = 100
_PLOTTED = 2000


class Summariser:
    """Fills a result point by point; threads may do different points at once."""

    def __init__(self, budget: Budget, settings: Settings, has_variance: np.ndarray):
        self.has_variance = has_variance
        self.p, self.shortest = settings.probability, settings.interval == "shortest"
        shape = has_variance.shape
        self.result = MethodResult(Summary.empty(*shape), np.full((shape[0], *shape), np.nan))
        self.noise = self.result.endpoint_noise = np.full((2, *shape), np.nan)
        self.unstable = self.result.unstable = np.zeros(shape, bool)
        self.p_conform = self.result.conforming = np.full(shape, np.nan)
        self.plotted = budget.plotted_points
        self.complex = {output.name: budget.rows(output) for output in budget.outputs if output.is_complex}
        self.limited = {
            budget.rows(output).start: np.broadcast_to(output.limits, (2, budget.points))
            for output in budget.outputs
            if output.limits is not None
        }
        for name in self.complex:
            self.result.regions[name] = {
                shape: Region(*np.full((6, budget.points), np.nan)) for shape in SHAPES
            }

    def limits(self, point: int) -> Limits:
        return {row: (limits[0, point], limits[1, point]) for row, limits in self.limited.items()}

    def needs_only_ends(self, point: int) -> bool:
        """Whether moments and a symmetric interval are all: no region, median or shortest interval."""
        return not (self.complex or self.shortest) and bool(self.has_variance[:, point].all())

    def add(self, point: int, outcome: PointStatistics) -> None:
        summary = self.result.summary
        for row, found in enumerate(outcome.marginals):
            summary.trials[row, point] = outcome.trials
            summary.not_finite[row, point] = outcome.trials - (found.count if found else 0)
            if found:
                self._summarise(row, point, found, outcome.sample[row])
        known = np.where(np.isnan(summary.u[:, point]), np.nan, 1)
        self.result.correlation[..., point] = correlation_matrix(outcome.covariance * known * known[:, None])
        for row, count in outcome.joint.conforming.items():
            self.p_conform[row, point] = count / outcome.trials
        for name, rows in self.complex.items():
            self._regions(name, rows, point, outcome)

    def add_density(self, point: int, outcome: PointStatistics) -> None:
        if point in self.plotted:
            self.result.densities[point] = self._density(outcome)

    def _summarise(self, row: int, point: int, found: Marginal, sample: np.ndarray) -> None:
        summary, at = self.result.summary, (row, point)
        if found.u <= 2 * np.spacing(abs(found.mean)):
            # 100*K/K varies in its last bit, which is no uncertainty.
            exact = Knots(np.array([0, found.count - 1]), np.full(2, found.mean))
            found = Marginal(found.count, found.mean, 0, 0, 0, exact)
        if self.shortest:
            low, high = found.interval(self.p, shortest=True)
            self.noise[:, row, point] = self._shortest_noise(sample, found)
        else:
            ends = [found.with_noise(rank) for rank in found.ranks(self.p, shortest=False)]
            (low, high), self.noise[:, row, point] = np.transpose(ends)
        summary.low[at], summary.high[at], summary.U[at], summary.p[at] = low, high, (high - low) / 2, self.p
        if not self.has_variance[at]:
            summary.estimate[at] = found.median
            return
        summary.estimate[at], summary.u[at] = found.mean, found.u
        summary.k[at] = summary.U[at] / found.u if found.u > 0 else np.nan
        summary.s_left[at] = math.sqrt(found.left / (found.count - 1))
        summary.s_right[at] = math.sqrt(found.right / (found.count - 1))
        self.unstable[at] = found.unstable

    def _shortest_noise(self, sample: np.ndarray, found: Marginal) -> np.ndarray:
        """A shortest interval slides along a flat minimum, so its ends settle only as the cube root."""
        parts = [part for part in (marginal(x) for x in np.array_split(sample, 8)) if part]
        if len(parts) < 2:
            return np.full(2, np.inf)
        ends = np.array([part.interval(self.p, shortest=True) for part in parts])
        return 2 * ends.std(axis=0, ddof=1) * (parts[0].count / found.count) ** (1 / 3)

    def _regions(self, name: str, rows: slice, point: int, outcome: PointStatistics) -> None:
        has_variance = bool(self.has_variance[rows, point].all())
        if (scatter := sample_scatter(outcome, rows, has_variance)) is None:
            return
        factors = region_factors(outcome, rows, scatter, SHAPES, np.array([self.p]))
        for (shape, regions), (k,) in zip(self.result.regions[name].items(), factors, strict=True):
            region = scatter.region(shape, self.p, k, np.array(np.nan))
            for field in fields(region):
                getattr(regions, field.name)[point] = getattr(region, field.name)
            if not has_variance or region.a == 0:
                regions.k[point] = np.nan

    def _density(self, outcome: PointStatistics) -> Density:
        edges = np.full((len(outcome.marginals), _BINS + 1), np.nan)
        density = edges[:, 1:].copy()
        for row, found in enumerate(outcome.marginals):
            if found:
                low, high = found.interval(self.p, self.shortest)
                first, last = found.interval(max(0.9995, self.p), shortest=False)
                # Heavy tails would leave the interval a sliver of the plot.
                edges[row] = np.linspace(max(first, 2 * low - high), min(last, 2 * high - low), _BINS + 1)
                if high > low:
                    counts = found.order.counts(edges[row, 0], edges[row, -1], _BINS)
                    density[row] = counts / np.diff(edges[row]) / found.count
        return Density(
            edges, np.where(np.isfinite(density), density, np.nan), outcome.sample[:, :_PLOTTED].copy()
        )
