"""One quantity's trials, reduced to moments and order statistics."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

Scan = Callable[[np.ndarray, float, float, float, np.ndarray], tuple[float, float, int]]

EXTREMES = 10  # the "few trials" that may dominate the sum of squares
_PILOT = 8192
_thread = threading.local()


class Order(Protocol):
    """The sorted trials, or as much of them as intervals need. Ranks count from 0."""

    def at(self, ranks: np.ndarray) -> np.ndarray: ...

    def starts(self, span: int) -> np.ndarray:
        """The ranks at which a shortest interval over `span` ranks could start."""

    def below(self, values: np.ndarray) -> np.ndarray:
        """How many trials are at or below each value. It needs all ranks."""


@dataclass(frozen=True)
class Tails:
    """The lowest and the highest trials, sorted and exact. The ranks between them may be missing."""

    values: np.ndarray
    count: int

    def at(self, ranks: np.ndarray) -> np.ndarray:
        return self.values[np.where(ranks < self.count // 2, ranks, ranks - self.count)]

    def starts(self, span: int) -> np.ndarray:
        return np.arange(self.count - span)

    def below(self, values: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.values, values, side="right")


@dataclass(frozen=True)
class Marginal:
    count: int  # of finite trials
    mean: float
    left: float  # the summed squared deviations below the mean
    right: float
    order: Order

    @property
    def u(self) -> float:
        return math.sqrt((self.left + self.right) / (self.count - 1))

    @property
    def median(self) -> float:
        return float(self.order.at(np.array([(self.count - 1) // 2, self.count // 2])).mean())

    @property
    def unstable(self) -> bool:
        """Whether a few trials dominate the sum of squares, more than the few of a small sample must."""
        few = np.arange(min(EXTREMES, self.count // 2))
        squares = np.sort((self.order.at(np.concatenate([few, self.count - 1 - few])) - self.mean) ** 2)
        dominate = squares[-EXTREMES:].sum() > max(0.1, 500 / self.count) * (self.left + self.right)
        return bool(dominate and self.u > 1e-13 * abs(self.mean)) or not math.isfinite(self.u)

    def ranks(self, p: float, shortest: bool) -> np.ndarray:
        """Of the coverage interval's ends (JCGM 101 7.7)."""
        span = min(int(p * self.count + 0.5), self.count - 1)
        start = (self.count - span + 1) // 2 - 1
        if shortest:
            starts = self.order.starts(span)
            start = starts[np.argmin(self.order.at(starts + span) - self.order.at(starts))]
        return np.array([start, start + span])

    def interval(self, p: float, shortest: bool) -> np.ndarray:
        return self.order.at(self.ranks(p, shortest))

    def noise(self, ranks: np.ndarray) -> np.ndarray:
        """Two standard deviations of these order statistics, from the binomial scatter of their ranks."""
        step = np.ceil(2 * np.sqrt((ranks + 1) * (1 - ranks / self.count))).astype(int)
        return (
            self.order.at(np.minimum(ranks + step, self.count - 1))
            - self.order.at(np.maximum(ranks - step, 0))
        ) / 2


def scan(
    sample: np.ndarray, mean: float, low: float, high: float, tails: np.ndarray
) -> tuple[float, float, int]:
    """The summed squared deviations on each side of the mean. Trials outside (low, high) go to `tails`."""
    left = right = 0.0
    found = 0
    for first in range(0, len(sample), 65536):
        part = sample[first : first + 65536]
        deviations = part - mean
        below = np.minimum(deviations, 0)
        deviations -= below
        left += np.einsum("i,i", below, below)
        right += np.einsum("i,i", deviations, deviations)
        outside = part.take(np.flatnonzero((part <= low) | (part >= high)))
        tails[found : found + len(outside)] = outside
        found += len(outside)
    return left, right, found


def _buffer(size: int) -> np.ndarray:
    if len(getattr(_thread, "buffer", ())) < size:
        _thread.buffer = np.empty(size)
    return _thread.buffer


def marginal(sample: np.ndarray, tail: float, scan: Scan = scan) -> Marginal | None:
    """With exact ranks for the fraction `tail` at each end. None if fewer than two trials are finite."""
    summed = np.einsum("i->", sample)
    if not math.isfinite(summed):
        sample = sample[np.isfinite(sample)]
        summed = sample.sum()
    count = len(sample)
    if count < 2:
        return None
    mean = summed / count
    pilot = np.sort(sample[:_PILOT])
    if pilot[-1] - pilot[0] < 1e-9 * abs(mean):
        mean = sample[0] + np.mean(sample - sample[0])  # exact where the trials are all equal

    # A sorted pilot tells, with a wide margin, beyond which values the tails lie. Only they are sorted.
    needed = math.ceil(tail * count + 3 * math.sqrt(tail * count)) + 2 * EXTREMES
    edge = math.ceil(needed / count * _PILOT + 4 * math.sqrt(needed / count * _PILOT)) + 5
    low, high = (
        (pilot[edge], pilot[-1 - edge]) if count > 4 * _PILOT and edge < _PILOT // 3 else (np.inf, -np.inf)
    )
    left, right, found = scan(sample, mean, low, high, _buffer(count + 1))
    tails = np.sort(_buffer(count + 1)[:found])
    if found < count and not (found >= needed and tails[needed - 1] <= low and tails[-needed] >= high):
        tails = np.sort(sample)
    return Marginal(count, float(mean), float(left), float(right), Tails(tails, count))
