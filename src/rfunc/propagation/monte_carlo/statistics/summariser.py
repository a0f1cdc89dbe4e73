"""From tallies to a method's result."""

from __future__ import annotations

import numpy as np

from rfunc.propagation.monte_carlo.statistics.intervals import interval, interval_spans, median
from rfunc.propagation.monte_carlo.statistics.tally import Limits, Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span
from rfunc.propagation.results import MethodResult, Summary, correlation_matrix


class Summariser:
    """Threads may add different points at once. `has_variance` is (quantities, points)."""

    def __init__(self, p: float, shortest: bool, has_variance: np.ndarray, limits: Limits):
        self.p, self.shortest, self.has_variance, self.limits = p, shortest, has_variance, limits
        shape = has_variance.shape
        self.result = MethodResult(Summary.empty(*shape), np.full((shape[0], *shape), np.nan))
        self.noise = self.result.endpoint_noise = np.full((2, *shape), np.nan)
        self.unstable = self.result.unstable = np.zeros(shape, bool)
        self.conforming = self.result.conforming = np.full(shape, np.nan)
        self.covariance = np.full((shape[0], *shape), np.nan)

    @property
    def spans(self) -> list[Span]:
        ends = (interval_spans(row, self.p, self.shortest) for row in range(len(self.has_variance)))
        medians = (Span(int(row), 0.5, 0.5) for row in np.flatnonzero(~self.has_variance.all(axis=1)))
        return [*(span for both in ends for span in both), *medians]

    def add(self, tally: Tally) -> None:
        summary, sums, points = self.result.summary, tally.sums, tally.points
        has_variance = self.has_variance[:, points]
        summary.trials[:, points], summary.not_finite[:, points] = tally.trials, tally.trials - sums.count.T
        summary.p[:, points] = np.where(sums.count.T > 1, self.p, np.nan)
        estimate, known = sums.mean.T, np.where(has_variance, 1, np.nan)
        for row, exists in enumerate(has_variance):
            found = interval(tally, row, self.p, self.shortest)
            summary.low[row, points], summary.high[row, points] = found.ends.T
            self.noise[:, row, points] = np.maximum(found.noise, found.sliding).T
            if not exists.all():
                estimate[row] = np.where(exists, estimate[row], median(tally, row))
        u, half_length = sums.u.T * known, (summary.high[:, points] - summary.low[:, points]) / 2
        summary.estimate[:, points], summary.u[:, points], summary.U[:, points] = estimate, u, half_length
        summary.k[:, points] = half_length / np.where(u > 0, u, np.nan)
        summary.s_left[:, points], summary.s_right[:, points] = sums.sides.swapaxes(1, 2) * known
        self.unstable[:, points] = sums.unstable(30).T & has_variance
        self.covariance[..., points] = covariance = sums.covariance * known * known[:, None]
        self.result.correlation[..., points] = correlation_matrix(covariance)
        for row, fraction in zip(self.limits, tally.conforming().T, strict=True):
            self.conforming[row, points] = fraction
