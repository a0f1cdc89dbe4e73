"""The passes over trials that take time, in NumPy. `compiled_loops.py` has a faster twin of each."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

_PART = 62_500  # trials at once, so that temporary arrays stay in the cache
SORTED_WHOLE = 2500
FEW_QUANTITIES = 8
_thread = threading.local()

# A streamed trial's bin is the leading bits of a 32-bit float: 64 exponents, with 4096 steps in each.
DROPPED_BITS = 11
NEAREST, FARTHEST = 2.0**-24, 2.0**40
FIRST_BITS = int(np.float32(NEAREST).view(np.uint32)) >> DROPPED_BITS
BINS = 2 * 64 * 4096

Sifted = tuple[tuple[Any, ...], np.ndarray]


def normals(rng: np.random.Generator, out: np.ndarray) -> None:
    rng.standard_normal(out=out)


def _powers(sample: np.ndarray, centre: float) -> list[float]:
    """The sums of the deviations' d, |d|, d^2, d|d| and d^4."""
    if not hasattr(_thread, "scratch"):
        _thread.scratch = np.empty((2, _PART))
    deviations, size = _thread.scratch[:, : len(sample)]
    np.subtract(sample, centre, out=deviations)
    sums = [np.einsum("i->", deviations), np.einsum("i->", np.abs(deviations, out=size))]
    deviations *= size
    return [
        *sums,
        np.einsum("i,i", size, size),
        np.einsum("i->", deviations),
        np.einsum("i,i", deviations, deviations),
    ]


def squares(sample: np.ndarray, centre: float) -> tuple[float, float, float]:
    """The sums of the squared deviations below and above the centre, and of their fourth powers."""
    parts = (_powers(sample[first : first + _PART], centre)[2:] for first in range(0, len(sample), _PART))
    both, signed, fourth = map(sum, zip(*parts, strict=True))
    return max(both - signed, 0) / 2, max(both + signed, 0) / 2, fourth


def products(sample: np.ndarray, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For (quantities, trials): the sums of the deviations, and of their products in pairs."""
    deviations, size = sample - centre[:, None], len(sample)
    plain = np.einsum("in->i", deviations)
    # For a few rows, a matrix product's own threads would cost more than they give.
    if size > FEW_QUANTITIES:
        return plain, deviations @ deviations.T
    sums = np.empty((size, size))
    for a, b in combinations_with_replacement(range(size), 2):
        sums[a, b] = sums[b, a] = np.einsum("i,i", deviations[a], deviations[b])
    return plain, sums


def sift(sample: np.ndarray, centre: float, a: float, b: float, c: float, d: float) -> Sifted:
    """Some sums, and the trials from a to b and from c to d.

    The sums are of the deviations' d, |d|, d^2, d|d| and d^4, and count those below the centre, a and c.
    """
    tails = sample.compress((sample <= b) | (sample >= c))
    above = np.count_nonzero(tails >= c)
    counts = np.count_nonzero(sample < centre), np.count_nonzero(tails < a), len(sample) - above
    return (*_powers(sample, centre), *counts), tails.compress((tails >= a) & (tails <= d))


def pilot_size(count: int) -> int:
    return int(2 * count ** (2 / 3))


def pilot_ranks(count: int, pilot: int, first: int, last: int) -> tuple[int, int]:
    """Two ranks of a pilot whose values enclose the ranks `first` and `last` 9999 times in 10000."""
    low, high = max(first / count, 0), min(last / count, 1)
    start = low * pilot - 3.9 * math.sqrt(pilot * low * (1 - low)) - 4
    stop = high * pilot + 3.9 * math.sqrt(pilot * high * (1 - high)) + 4
    return math.floor(start), math.ceil(stop)


def bracket(
    pilot: np.ndarray, count: int, first: int, last: int, window: Callable[[np.ndarray, int, int], np.ndarray]
) -> tuple[float, float]:
    """The pilot's values at `pilot_ranks`, infinite beyond its ends. `window` finds a run of ranks."""
    start, stop = pilot_ranks(count, len(pilot), first, last)
    guide = window(pilot, max(start, 0), min(stop, len(pilot) - 1))
    return guide[0] if start >= 0 else -np.inf, guide[-1] if stop < len(pilot) else np.inf


def select(sample: np.ndarray, first: int, last: int) -> np.ndarray:
    """`np.sort(sample)[first : last + 1]`, by Floyd and Rivest's method.

    The first few trials tell between which values those ranks lie. One pass then picks out the trials
    between these values, and the same is done again with them.
    """
    if len(sample) > SORTED_WHOLE and last - first < len(sample) // 3:
        low, high = bracket(sample[: pilot_size(len(sample))], len(sample), first, last, select)
        under = sample < low
        below, inside = int(np.count_nonzero(under)), sample.compress(under != (sample <= high))
        if below <= first and last < below + len(inside):
            if low == high:
                return inside[: last - first + 1]
            if len(inside) < len(sample):
                return select(inside, first - below, last - below)
    return np.sort(sample)[first : last + 1]


def bins(trials: np.ndarray, median: float, down: float, up: float) -> np.ndarray:
    """Each trial's bin: odd below the median, and BINS from the ends outwards.

    Its position t/(1 - t) is logarithmic both near the median, where t is 0, and near an end, where t is 1.
    """
    found = np.empty(len(trials), np.intp)
    for first in range(0, len(trials), _PART):
        t = trials[first : first + _PART] - median
        below, room = t < 0, t * (-1 / down)
        t *= 1 / up
        np.maximum(t, room, out=t)
        with np.errstate(all="ignore"):
            t /= np.subtract(1, t, out=room)
        t += NEAREST
        t[(room <= 0) | (t > FARTHEST)] = FARTHEST
        index = t.astype(np.float32).view(np.int32)
        index >>= DROPPED_BITS
        index -= FIRST_BITS
        index += index
        index += below
        np.minimum(index, BINS, out=found[first : first + _PART])
    return found


class Passes(NamedTuple):
    normals: Callable[[np.random.Generator, np.ndarray], None]
    squares: Callable[[np.ndarray, float], tuple[float, float, float]]
    products: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
    sift: Callable[..., Sifted]
    select: Callable[[np.ndarray, int, int], np.ndarray]
    bins: Callable[[np.ndarray, float, float, float], np.ndarray]


NUMPY = Passes(normals, squares, products, sift, select, bins)
