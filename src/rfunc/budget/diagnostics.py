"""What the readings say about their shapes and their correlations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.readings import Readings
from rfunc.budget.resolved import Budget
from rfunc.budget.shapes import Pooled
from rfunc.notices import Notice

ALPHA = 0.005
_STRONG = 0.7
_FEWEST_POOLED = 300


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


def _series(errors: Sequence[Error]) -> Iterator[tuple[Error, Readings]]:
    return ((error, error.readings) for error in errors if error.readings)


def _parts(error: Error, readings: Readings) -> Iterator[tuple[str, np.ndarray]]:
    names = [f"{error.name}.re", f"{error.name}.im"] if error.size == 2 else [error.name]
    return zip(names, readings.standardised, strict=True)


def _errors(budget: Budget) -> list[Error]:
    return [error for item in budget.inputs for error in item.errors]


def shapes(budget: Budget) -> list[ReadingShape]:
    found = []
    for error, readings in _series(_errors(budget)):
        for name, standardised in _parts(error, readings):
            z = standardised[readings.present & standardised.any(axis=0)]
            moments = [float(np.mean(z**power)) if len(z) else np.nan for power in (3, 4)]
            found.append(
                ReadingShape(name, int(readings.counts.min()), int(readings.counts.max()), len(z), *moments)
            )
    return found


def _p_value(r: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """Two-sided, of Pearson's r between independent normal quantities."""
    from scipy.special import betainc

    return betainc(dof / 2, 0.5, np.clip(1 - r**2, 0, 1))


def _correlations(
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
            int((_p_value(r, n - 2) < ALPHA).sum()),
            len(r),
            group[a[0].name] == group[b[0].name],
        )
        for a, b in combinations(_series(_errors(budget)), 2)
        for x, y, r, n in _correlations(a, b)
    ]


def reading_notices(budget: Budget) -> list[Notice]:
    notices = []
    block_of = {error.name: block for block in budget.blocks for error in block.errors}
    undeclared = []
    for a, b in combinations([pair for pair in _series(_errors(budget)) if pair[1].files], 2):
        if a[1].files & b[1].files and block_of[a[0].name] is not block_of[b[0].name]:
            strong = [r for _, _, r, n in _correlations(a, b) if _is_strong(r, n)]
            if strong:
                undeclared.append(
                    f"{a[0].name} and {b[0].name} (|r| = {max(np.abs(r).mean() for r in strong):.2f})"
                )
    if undeclared:
        listed = ", ".join(undeclared[:6]) + (
            f" and {len(undeclared) - 6} more pairs" if undeclared[6:] else ""
        )
        text = f"readings from one file are strongly correlated, and not declared simultaneous: {listed}"
        remedy = (
            "If they were read together, list them under `simultaneous:`; u may be wrong several times over."
        )
        notices.append(Notice(text, remedy))
    for error, readings in _series(_errors(budget)):
        if isinstance(error.shape, Pooled) and (count := readings.counts.sum()) < _FEWEST_POOLED:
            text = f"the shape of {error.name} comes from only {count} pooled readings"
            notices.append(Notice(text, f"Under {_FEWEST_POOLED} it is unreliable: remove `dist: pooled`."))
    return notices


def _is_strong(r: np.ndarray, n: np.ndarray) -> bool:
    """Over the sweep as a whole, or at half its points, where the sign turns with a phase."""
    if np.abs(r).mean() < _STRONG:
        return False
    overall = abs(r.mean()) >= _STRONG and _p_value(r.mean(), (n - 1).sum() - 1) < ALPHA
    return bool(overall or (_p_value(r, n - 2) < ALPHA).mean() >= 0.5)
