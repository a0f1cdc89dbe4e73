"""What the readings say about their shapes and their correlations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.readings import Readings
from rfunc.budget.resolved import Budget

ALPHA = 0.005


@dataclass(frozen=True)
class ReadingShape:
    """Of the readings, standardised at each frequency and pooled over the sweep."""

    name: str
    fewest: int
    most: int
    pooled: int
    skewness: float
    kurtosis: float  # 3 for a normal distribution


@dataclass(frozen=True)
class ReadingPair:
    a: str
    b: str
    mean_r: float
    significant: int  # at so many frequencies
    tested: int
    simultaneous: bool


def with_readings(errors: Sequence[Error]) -> Iterator[tuple[Error, Readings]]:
    return ((error, error.readings) for error in errors if error.readings)


def _parts(error: Error, readings: Readings) -> Iterator[tuple[str, np.ndarray]]:
    names = [f"{error.name}.re", f"{error.name}.im"] if error.size == 2 else [error.name]
    return zip(names, readings.standardised, strict=True)


def errors_of(budget: Budget) -> list[Error]:
    return [error for item in budget.inputs for error in item.errors]


def shapes(budget: Budget) -> list[ReadingShape]:
    found = []
    for error, readings in with_readings(errors_of(budget)):
        for name, standardised in _parts(error, readings):
            z = standardised[readings.present & standardised.any(axis=0)]
            moments = [float(np.mean(z**power)) if len(z) else np.nan for power in (3, 4)]
            found.append(
                ReadingShape(name, int(readings.counts.min()), int(readings.counts.max()), len(z), *moments)
            )
    return found


def p_value(r: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """Two-sided, of Pearson's r between independent normal quantities."""
    from scipy.special import betainc

    return betainc(dof / 2, 0.5, np.clip(1 - r**2, 0, 1))


def correlations(
    a: tuple[Error, Readings], b: tuple[Error, Readings]
) -> Iterator[tuple[str, str, np.ndarray, np.ndarray]]:
    """For each pair of real quantities that can be paired: r and n at the points where r is defined."""
    counts = a[1].counts
    if a[1].values.shape != b[1].values.shape or (counts != b[1].counts).any():
        return
    for name_a, x in _parts(*a):
        for name_b, y in _parts(*b):
            defined = (counts > 2) & x.any(axis=0) & y.any(axis=0)
            if defined.any():
                yield name_a, name_b, ((x * y).sum(axis=0) / counts)[defined], counts[defined]


def _groups(blocks: Sequence[Block]) -> dict[str, str]:
    return {
        block.errors[index].name: term.name
        for block in blocks
        for term in block.terms
        for index in term.errors
    }


def pairs(budget: Budget) -> list[ReadingPair]:
    group = _groups(budget.blocks)
    return [
        ReadingPair(
            x,
            y,
            float(r.mean()),
            int((p_value(r, n - 2) < ALPHA).sum()),
            len(r),
            group[a[0].name] == group[b[0].name],
        )
        for a, b in combinations(with_readings(errors_of(budget)), 2)
        for x, y, r, n in correlations(a, b)
    ]
