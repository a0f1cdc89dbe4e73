"""Working through a long sweep some points at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rfunc.model.program import Program

_NUMBERS_AT_ONCE = 2**21  # bounds memory, and keeps the arrays of a chunk near the processor


def chunks(points: int, numbers_each: int) -> Iterator[np.ndarray]:
    size = min(max(_NUMBERS_AT_ONCE // numbers_each, 1), 8192)
    return (np.arange(start, min(start + size, points)) for start in range(0, points, size))


def run_in_chunks(program: Program, arguments: Sequence[np.ndarray], points: int) -> np.ndarray:
    """(results, points)."""
    results = np.empty((len(program.results), points))
    for chunk in chunks(points, 1 + program.slots // 4):
        part = slice(chunk[0], chunk[-1] + 1)
        for row, values in zip(results, program.run([array[part] for array in arguments]), strict=True):
            row[part] = values
    return results
