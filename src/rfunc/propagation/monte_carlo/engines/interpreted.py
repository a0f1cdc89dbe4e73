"""The engine that needs only NumPy: one operation at a time, on whole arrays."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np

from rfunc.model.program import Program
from rfunc.propagation.monte_carlo.engines.records import Sifted
from rfunc.propagation.monte_carlo.sampling.supply import BLOCK, aligned

_FEW_QUANTITIES = 8  # for which a matrix product's own threads would cost more than they give
_thread = threading.local()


class Interpreted:
    uses_numpy = True

    def __init__(self, program: Program, draws: int):
        self._program = program.replacing(np.power, _power)
        self._quantities, self._width = len(program.results), program.given - len(program.constants) - draws
        self._thread = threading.local()

    def _pieces(self, z: np.ndarray, parameters: np.ndarray, count: int) -> Iterator[tuple[int, list]]:
        """A first point, and each quantity's (points, trials) from there. They last until the next."""
        if not hasattr(self._thread, "scratch"):
            self._thread.scratch = aligned(self._program.temporaries, BLOCK)
        # Long arrays: with short ones, threads spend their time queueing for the interpreter's lock.
        together, draws = BLOCK // count, list(z[:, :count])
        scratch: list[np.ndarray] = []
        for start in range(0, len(parameters), together):
            some = parameters[start : start + together, : self._width]
            # NumPy starts an operation sooner on plain rows.
            shape, columns = (
                ((count,), some[0]) if len(some) == 1 else ((len(some), count), some.T[..., None])
            )
            if not scratch or scratch[0].shape != shape:
                scratch = [row[: len(some) * count].reshape(shape) for row in self._thread.scratch]
            results = self._program.run([*draws, *columns], scratch)
            whole = (x if x.shape == shape else np.broadcast_to(x, shape) for x in results)
            yield start, [x.reshape(-1, count) for x in whole]

    def fill(self, z: np.ndarray, parameters: np.ndarray, count: int) -> np.ndarray:
        out = np.empty((len(parameters), self._quantities, count))
        for start, results in self._pieces(z, parameters, count):
            for quantity, trials in enumerate(results):
                out[start : start + len(trials), quantity] = trials
        return out

    def sift(self, draws: Sequence[np.ndarray], parameters: np.ndarray, count: int, into: Sifted) -> None:
        for block, z in enumerate(draws):
            for start, results in self._pieces(z, parameters, count):
                for point, sample in enumerate(zip(*results, strict=True), start):
                    sift_sample(sample, into, block, point)

    def partition(self, rows: np.ndarray, ranks: np.ndarray) -> None:
        rows.sort(axis=1)


def _power(base: np.ndarray, exponent: np.ndarray, out: np.ndarray) -> np.ndarray:
    """NumPy rounds otherwise where one exponent serves all, so a point would differ on its own."""
    return np.power(base, np.ascontiguousarray(np.broadcast_to(exponent, out.shape)), out)


def sift_sample(sample: Sequence[np.ndarray] | np.ndarray, into: Sifted, block: int, point: int) -> None:
    """One point's (quantities, trials), of which any may not be finite."""
    finite = _sum(sample, into.centre[point], into.sums[block, point])
    if finite is not None:
        sample = [trials[mask] for trials, mask in zip(sample, finite, strict=True)]
    windows = into.windows[block, point]
    for index, (quantity, low, high, *_) in enumerate(windows.tolist()):
        trials = sample[quantity]
        below = trials < low
        between = inside = trials.compress(below != (trials <= high))
        at_low = np.count_nonzero(inside == low)
        if at_low or high in inside:
            between = inside[(inside > low) & (inside < high)]
        at_high = len(inside) - at_low - len(between)
        windows[index] = quantity, low, high, np.count_nonzero(below), at_low, len(between), at_high
        kept = into.kept[block, point, index]
        kept[: len(between)], kept[len(between) :] = between[: len(kept)], np.inf


def _sum(
    sample: Sequence[np.ndarray] | np.ndarray, centres: np.ndarray, sums: np.ndarray
) -> np.ndarray | None:
    """It gives which trials are finite, unless all are."""
    size, count = len(sample), len(sample[0])
    if len(getattr(_thread, "scratch", ())) <= size:
        _thread.scratch = aligned(size + 1, BLOCK)
    d, spare = _thread.scratch[:size, :count], _thread.scratch[size, :count]
    for trials, centre, row in zip(sample, centres, d, strict=True):
        np.subtract(trials, centre, out=row)
    plain, finite = np.einsum("in->i", d), None
    if math.isfinite(sum(plain.tolist())):
        sums["products"] = products = _products(d, d)
        sums["count"], sums["plain"], sums["squares"] = count, plain[:, None], products.diagonal()[:, None]
    else:
        finite = np.isfinite(sample)
        d[~finite], weights = 0, finite.astype(float)
        sums["products"] = _products(d, d)
        for name, terms in (("count", weights), ("plain", d), ("squares", d * d)):
            sums[name] = _products(terms, weights)
    for quantity, row in enumerate(d):
        own = sums[quantity, quantity]
        own["left_count"] = np.count_nonzero(row < 0)
        # By way of |d| and d|d|, which take fewer passes.
        own["left_plain"] = (own["plain"] - np.einsum("i->", np.abs(row, out=spare))) / 2
        row *= spare
        own["left_squares"] = (own["squares"] - np.einsum("i->", row)) / 2
        own["fourth"] = np.einsum("i,i", row, row)
    return finite


def _products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a b'."""
    if len(a) > _FEW_QUANTITIES:
        return a @ b.T
    if a is not b:
        return np.einsum("in,jn->ij", a, b)
    sums = np.empty((len(a), len(a)))
    for i, j in combinations_with_replacement(range(len(a)), 2):
        sums[i, j] = sums[j, i] = np.einsum("i,i", a[i], a[j])
    return sums
