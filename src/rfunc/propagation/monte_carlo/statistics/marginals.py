"""One quantity's trials, reduced to moments and order statistics."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from rfunc.propagation.monte_carlo.engines.numpy_loops import NUMPY, Passes
from rfunc.propagation.monte_carlo.statistics.order_statistics import Ranked


def symmetric_ranks(count: int, p: float) -> tuple[int, int]:
    """JCGM 101 7.7.2."""
    span = min(int(p * count + 0.5), count - 1)
    start = (count - span + 1) // 2 - 1
    return start, start + span


def noise_step(rank: int, count: int) -> int:
    """Two standard deviations of the binomial number of trials below a quantile."""
    return math.ceil(2 * math.sqrt((rank + 1) * (1 - rank / count)))


class Order(Protocol):
    """The trials in ascending order. Ranks count from 0."""

    def at(self, ranks: np.ndarray) -> np.ndarray:
        """It is quickest for ranks that are close together."""

    def starts(self, span: int) -> np.ndarray:
        """The ranks at which a shortest interval over `span` ranks could start."""

    def counts(self, low: float, high: float, bins: int) -> np.ndarray:
        """A histogram with equal bins."""


@dataclass(frozen=True)
class Marginal:
    count: int  # of finite trials
    mean: float
    left: float  # the summed squared deviations below the mean
    right: float
    fourth: float  # the summed fourth powers
    order: Order

    @property
    def u(self) -> float:
        return math.sqrt((self.left + self.right) / (self.count - 1))

    @property
    def median(self) -> float:
        return float(self.order.at(np.array([(self.count - 1) // 2, self.count // 2])).mean())

    @property
    def unstable(self) -> bool:
        """Whether a few trials dominate the sum of squares, as one that holds 4 % of it does.

        The root of `fourth` is that sum's standard error. A small sample is allowed a kurtosis of 30.
        """
        allowed = max(0.04, math.sqrt(30 / self.count)) * (self.left + self.right)
        return (math.sqrt(self.fourth) > allowed and self.u > 1e-13 * abs(self.mean)) or not math.isfinite(
            self.u
        )

    def ranks(self, p: float, shortest: bool) -> tuple[int, int]:
        """Of the coverage interval's ends."""
        start, stop = symmetric_ranks(self.count, p)
        span = stop - start
        if shortest:
            starts = self.order.starts(span)
            start = int(starts[np.argmin(self.order.at(starts + span) - self.order.at(starts))])
        return start, start + span

    def interval(self, p: float, shortest: bool) -> tuple[float, float]:
        low, high = (float(self.order.at(np.array([rank]))[0]) for rank in self.ranks(p, shortest))
        return low, high

    def with_noise(self, rank: int) -> tuple[float, float]:
        """An order statistic, and twice its standard deviation."""
        step = noise_step(rank, self.count)
        below, value, above = self.order.at(
            np.array([max(rank - step, 0), rank, min(rank + step, self.count - 1)])
        )
        return value, (above - below) / 2


def finite_mean(sample: np.ndarray) -> tuple[np.ndarray, float]:
    """The finite trials and their mean."""
    summed = np.einsum("i->", sample)
    if not math.isfinite(summed):
        sample = sample[np.isfinite(sample)]
        summed = sample.sum()
    if not len(sample):
        return sample, math.nan
    mean = summed / len(sample)
    if abs(sample[0] - mean) < 1e-9 * abs(mean):
        mean = sample[0] + np.mean(sample - sample[0])  # exact where the trials are all equal
    return sample, float(mean)


def marginal(sample: np.ndarray, passes: Passes = NUMPY, whole: bool = False) -> Marginal | None:
    """None if fewer than two trials are finite. `whole` sorts them at once, for many intervals."""
    sample, mean = finite_mean(sample)
    if len(sample) < 2:
        return None
    return Marginal(len(sample), mean, *passes.squares(sample, mean), Ranked(sample, passes, whole))
