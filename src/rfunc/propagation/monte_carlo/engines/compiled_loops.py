"""The twins of `numpy_loops.py` for Numba. Each is compiled when it is first used, and kept on disk."""

from __future__ import annotations

import threading
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numba
import numpy as np

from rfunc.propagation.monte_carlo.engines import numpy_loops
from rfunc.propagation.monte_carlo.engines.numpy_loops import Passes

_PART = 4096
_thread = threading.local()


def _compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def compile_lazily(function: Callable[..., Any]) -> Callable[..., Any]:
        settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
        try:
            return numba.njit(cache=True, **settings)(function)
        except (RuntimeError, OSError):  # no folder can be written, as under some cron accounts
            return numba.njit(**settings)(function)

    return compile_lazily


@_compiled()
def _normals(rng: np.random.Generator, out: np.ndarray) -> None:
    """The very numbers that NumPy's own loop gives, in half the time."""
    for i in range(len(out)):
        out[i] = rng.standard_normal()


@_compiled(fastmath={"reassoc", "nsz"})
def _sift_into(
    sample: np.ndarray,
    centre: float,
    a: float,
    b: float,
    c: float,
    d: float,
    kept: np.ndarray,
    words: np.ndarray,
    flags: np.ndarray,
) -> tuple[float, float, float, float, float, int, int, int, int]:
    """`words` are the `flags` eight at a time, so that most trials are passed over eight at a time."""
    first = size = second = signed = fourth = 0.0
    negative = below_a = below_c = found = 0
    for start in range(0, len(sample), _PART):
        part = sample[start : start + _PART]
        # No branch, which would keep the loop from being vectorised.
        for i in range(len(part)):
            y = part[i]
            deviation = y - centre
            square = deviation * abs(deviation)
            first += deviation
            size += abs(deviation)
            second += abs(square)
            signed += square
            fourth += square * square
            negative += y < centre
            below_a += y < a
            below_c += y < c
            flags[i] = ((y >= a) & (y <= b)) | ((y >= c) & (y <= d))
        for word in range((len(part) + 7) >> 3):
            if words[word]:
                for i in range(8 * word, 8 * word + 8 if 8 * word + 8 < len(part) else len(part)):
                    kept[np.uint64(found)] = part[np.uint64(i)]
                    found += flags[np.uint64(i)]
    return first, size, second, signed, fourth, negative, below_a, below_c, found


def _sift(sample: np.ndarray, centre: float, a: float, b: float, c: float, d: float) -> numpy_loops.Sifted:
    if len(getattr(_thread, "kept", ())) <= len(sample):
        _thread.kept, _thread.words = np.empty(len(sample) + 1), np.zeros(_PART // 8, np.uint64)
    *sums, found = _sift_into(
        sample, centre, a, b, c, d, _thread.kept, _thread.words, _thread.words.view(np.uint8)
    )
    return tuple(sums), _thread.kept[:found].copy()


def _squares(sample: np.ndarray, centre: float) -> tuple[float, float, float]:
    _, _, both, signed, fourth, *_ = _sift(sample, centre, np.inf, np.inf, np.inf, np.inf)[0]
    return max(both - signed, 0) / 2, max(both + signed, 0) / 2, fourth


@_compiled(fastmath={"reassoc", "nsz"})
def _pair(x: np.ndarray, y: np.ndarray, x_centre: float, y_centre: float) -> tuple[float, ...]:
    sum_a = sum_b = aa = bb = ab = 0.0
    for i in range(len(x)):
        a, b = x[i] - x_centre, y[i] - y_centre
        sum_a += a
        sum_b += b
        aa += a * a
        bb += b * b
        ab += a * b
    return sum_a, sum_b, aa, bb, ab


def _products(sample: np.ndarray, centre: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if (size := len(sample)) > numpy_loops.FEW_QUANTITIES:
        return numpy_loops.products(sample, centre)
    plain, sums = np.empty(size), np.empty((size, size))
    for a, b in combinations(range(size), 2):
        plain[a], plain[b], sums[a, a], sums[b, b], sums[a, b] = _pair(
            sample[a], sample[b], centre[a], centre[b]
        )
        sums[b, a] = sums[a, b]
    return plain, sums


@_compiled()
def _place(values: np.ndarray, start: int, stop: int, rank: int) -> None:
    """Quickselect within values[start:stop], without the branches that a processor cannot predict."""
    while stop - start > 1:
        pivot = values[(start + stop) >> 1]
        end = start
        for i in range(start, stop):
            value = values[i]
            values[i], values[end] = values[end], value
            end += value < pivot
        if rank < end:
            stop = end
        elif end > start:
            start = end
        else:
            # The pivot is the smallest. Setting its equals apart ensures progress.
            for i in range(start, stop):
                value = values[i]
                values[i], values[end] = values[end], value
                end += value <= pivot
            if rank < end:
                return
            start = end


def _select(sample: np.ndarray, first: int, last: int) -> np.ndarray:
    if len(sample) > numpy_loops.SORTED_WHOLE:
        pilot = sample[: numpy_loops.pilot_size(len(sample))].copy()
        low, high = numpy_loops.bracket(pilot, len(sample), first, last, _window)
        (*_, below, _), inside = _sift(sample, 0.0, low, high, np.inf, np.inf)
        if below <= first and last < below + len(inside):
            return np.sort(_window(inside, first - below, last - below))
    return numpy_loops.select(sample, first, last)


def _window(values: np.ndarray, first: int, last: int) -> np.ndarray:
    """These ranks: the two at the ends in their places, and those between in any order."""
    _place(values, 0, len(values), first)
    _place(values, first + 1, len(values), max(last, first + 1))
    return values[first : last + 1]


@_compiled()
def _fill_bins(
    trials: np.ndarray,
    median: float,
    down: float,
    up: float,
    layout: tuple[float, float, int, int],
    out: np.ndarray,
) -> None:
    nearest, farthest, dropped_bits, first_bits = layout
    for i in range(len(trials)):
        deviation = trials[i] - median
        t = max(deviation * (1 / up), deviation * (-1 / down))
        position = np.float32(min(t / max(1 - t, 1e-30) + nearest, farthest))
        step = (np.float32(position).view(np.int32) >> dropped_bits) - first_bits
        out[i] = 2 * step + ((deviation < 0) & (position < farthest))


def _bins(trials: np.ndarray, median: float, down: float, up: float) -> np.ndarray:
    found = np.empty(len(trials), np.intp)
    # As arguments: code kept on disk would not notice a change in another module's constants.
    layout = numpy_loops.NEAREST, numpy_loops.FARTHEST, numpy_loops.DROPPED_BITS, numpy_loops.FIRST_BITS
    _fill_bins(trials, median, down, up, layout, found)
    return found


COMPILED = Passes(_normals, _squares, _products, _sift, _select, _bins)
