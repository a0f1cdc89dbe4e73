"""Coverage intervals from a tally (JCGM 101 7.7), with the sampling error of their ends."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rfunc.propagation.monte_carlo.statistics.tally import Tally
from rfunc.propagation.monte_carlo.statistics.windows import Span, noise_step

_MOST_STARTS = 2**19  # of a shortest interval that are compared
_PARTS = 8


class Interval(NamedTuple):
    """Each array is (points, [low, high])."""

    ends: np.ndarray
    noise: np.ndarray  # two standard deviations
    sliding: np.ndarray  # the same, of where a shortest interval lies; it falls only as the cube root


def interval_spans(quantity: int, p: float, shortest: bool) -> list[Span]:
    if shortest:
        return [Span(quantity, 0, 1 - p), Span(quantity, p, 1)]
    return [Span(quantity, level, level) for level in ((1 - p) / 2, (1 + p) / 2)]


def interval(tally: Tally, quantity: int, p: float, shortest: bool) -> Interval:
    count = tally.sums.count[:, [quantity]]
    covered = np.minimum((p * count + 0.5).astype(np.int64), count - 1)
    start, sliding = (count - covered + 1) // 2 - 1, np.zeros((len(count), 2))
    for index in np.flatnonzero(count > 1) if shortest else ():
        alone = tally.take(np.array([index]))
        start[index], sliding[index] = _shortest(alone, quantity, count.item(index), covered.item(index))
    ranks = np.hstack([start, start + covered])
    step = noise_step(ranks, count)
    below, ends, above = (tally.at(quantity, ranks + x) for x in (-step, 0, step))
    return Interval(ends, (above - below) / 2, sliding)


def median(tally: Tally, quantity: int) -> np.ndarray:
    count = tally.sums.count[:, [quantity]]
    return tally.at(quantity, np.hstack([count - 1, count]) // 2).mean(axis=1)


def _shortest(tally: Tally, quantity: int, count: int, covered: int) -> tuple[int, np.ndarray]:
    """Its first rank, and how far it slides. That is found from random parts of the two tails."""
    starts = np.arange(0, count - covered, -(-(count - covered) // _MOST_STARTS))
    lows, highs = (tally.at(quantity, starts[None] + offset)[0] for offset in (0, covered))
    start = int(starts[np.argmin(highs - lows)])
    if len(starts) < _PARTS:
        return start, np.full(2, np.inf)
    of_lows, of_highs = _parts(len(starts))
    parts = np.array([lows[of_lows], highs[of_highs]])
    ends = parts[:, np.arange(_PARTS), np.argmin(parts[1] - parts[0], axis=1)]
    return start, 2 * ends.std(axis=1, ddof=1) * (parts.shape[2] / (count - covered)) ** (1 / 3)


@lru_cache(maxsize=2)
def _parts(size: int) -> np.ndarray:
    """(2, parts, any): two ways to deal so many indices into equal, ascending parts."""
    rng = np.random.default_rng(0)
    return np.sort([rng.permutation(size)[: size - size % _PARTS].reshape(_PARTS, -1) for _ in range(2)])
