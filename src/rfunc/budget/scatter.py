"""Telling a gross error from the scatter of a few repeats, with the help of neighbouring frequencies.

A connection's error is smooth along the sweep, so neighbours are far from independent. Each test allows
for that. The benchmark of alarms shows the rates that result.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfunc.budget.readings import Readings

GROSS = 6.0  # standard deviations. Real scatter has longer tails than the normal distribution
_GROSS_IF_UNSURE = 8.0
_SURE = 0.003  # the chance below which a run is sure
_REACH = 10  # neighbours on either side
_GROWTH = np.array([0, 1, 3, 9, -0.7])  # how the scatter may grow from the first point to the last
_BELIEF = np.array([3, 3, 3, 1, 0.3])
_MOST_ROWS = 30  # to look for runs in. With half as many, a point has enough readings of its own


class Gross(NamedTuple):
    cells: np.ndarray  # true for each reading that is at fault
    ratio: float  # how many standard deviations the worst is off
    is_run: bool  # one repeat over many points, and not single readings
    is_sure: bool = True  # also if the other repeats happen to agree in all but their noise


def independent_points(deviations: np.ndarray, series: float) -> float:
    """How many independent points a sweep is worth (Bartlett), from some standardised series along it."""
    points = deviations.shape[-1]
    power = (np.abs(np.fft.fft(deviations.reshape(-1, points), 2 * points)) ** 2).sum(axis=0)
    if not power.any():
        return 1.0
    lags = np.abs(np.fft.ifft(power)[:points]) ** 2
    pairs = points - np.arange(1, points)
    # Each lag's squared correlation, less what it would be by chance, counts once for each pair.
    excess = (lags[1:] / lags[0] * (points / pairs) ** 2 - 1 / (series * pairs)) @ pairs
    return float(points / np.clip(1 + 2 * excess / points, 1, points))


def f_chance(ratio: np.ndarray | float, dof: np.ndarray | float, other: np.ndarray | float) -> np.ndarray:
    """That a ratio of two variances is this large or larger."""
    from scipy.special import fdtrc

    return fdtrc(dof, other, ratio)


def gross_errors(readings: Readings, floor: np.ndarray, places: np.ndarray, alpha: float) -> list[Gross]:
    """`floor` is the least standard deviation to assume, and `places` are the points' frequencies.

    Sound readings give a finding with a chance of about `alpha`.
    """
    scatter = _Scatter(readings, floor)
    return list(filter(None, [scatter.run(alpha / 2), scatter.spikes(places, alpha / 2)]))


def _window(values: np.ndarray, reach: int) -> np.ndarray:
    """The sum over each point and its neighbours."""
    # A window is the end of one block and the start of the next. Differences of one running sum would
    # lose the small values after a gross one.
    width, size = 2 * reach + 1, len(values)
    blocks = np.zeros((size // width + 2, width))
    blocks.flat[reach : reach + size] = values
    sums = blocks[:-1, ::-1].cumsum(axis=1)[:, ::-1]
    sums[:, 1:] += blocks[1:, :-1].cumsum(axis=1)
    return sums.ravel()[:size]


def _beyond_smooth(others: np.ndarray, points: float, ratio: float, series: float) -> bool:
    """Whether a run stands out from the smooth part of the other repeats, which their noise may hide."""
    neighbours = abs(np.vdot(others[:, 1:], others[:, :-1])) / (np.vdot(others, others).real or 1)
    share = max(neighbours, 1 / others.shape[1])
    dof = (2 if np.iscomplexobj(others) else 1) * max(1, points * share**2)
    return bool(f_chance(ratio / share, dof, dof * series) < _SURE)


class _Scatter:
    def __init__(self, readings: Readings, floor: np.ndarray):
        self.readings, self.counts, self.present = readings, readings.counts, readings.present
        unit = np.abs(readings.values).max() or 1.0  # so that no square overflows or vanishes
        self.mean = readings.mean / unit
        self.deviations = np.where(self.present, readings.values / unit - self.mean, 0)
        self.floor = np.maximum(floor / unit, 1e-9 * np.abs(self.mean) + 1e-14) ** 2
        self.parts = 1.5 if np.iscomplexobj(self.deviations) else 1.0  # re and im seldom scatter alike
        self.squares = (np.abs(self.deviations) ** 2).sum(axis=0)
        # Each reading's squared distance from the mean of the others, scaled to the variance of one.
        self.away = np.abs(self.deviations) ** 2 * self.counts / (self.counts - 1)

    def spikes(self, places: np.ndarray, alpha: float) -> Gross | None:
        """Each point's furthest reading, against the others there and all those of its neighbours."""
        counts, size = self.counts, len(self.counts)
        variance = np.maximum(self.squares / (counts - 1), self.floor)
        rows, away = self.away.argmax(axis=0), self.away.max(axis=0)
        rest = np.maximum(self.squares - away, (counts - 2) * self.floor)
        own = np.maximum(rest / np.maximum(counts - 2, 1), self.floor)
        logs = np.log(variance)
        typical = np.exp((_window(logs, _REACH) - logs + np.log(own)) / _window(np.ones(size), _REACH))
        borrows = counts <= _MOST_ROWS // 2
        typical = np.where(borrows, typical, own)
        points = np.flatnonzero((away > GROSS**2 / 2 * typical) & ((counts > 2) | (size > 1)))
        if not len(points):
            return None
        # A sweep that has many lesser spikes is rough, and its highest one is no gross error.
        lesser = away * (_window(counts - 1, _REACH) - 1) / (_window(rest + away, _REACH) - away + self.floor)
        least = (
            np.clip(5.5 * np.sort(lesser)[int(0.98 * (size - 1))], GROSS**2, 100) if size > 50 else GROSS**2
        )

        near = points[:, None] + np.delete(np.arange(-_REACH, _REACH + 1), _REACH)
        exists = (near >= 0) & (near < size) & borrows[points, None]
        near = np.where(exists, near, points[:, None])
        if size > 1:  # another gross error nearby must not hide this one
            number = exists.sum(axis=1, keepdims=True)
            median = np.take_along_axis(np.sort(np.where(exists, variance[near], np.inf)), number // 2, 1)
            exists &= variance[near] * number <= 400 * median
        dofs = (counts[near] - 1) * exists
        dof = dofs.sum(axis=1) + counts[points] - 2
        growth = (1 + _GROWTH[:, None] * (places - places[0]) / (np.ptp(places) or 1)) ** 2
        relative = growth[:, near] / growth[:, points, None]
        borrowed = (dofs * variance[near] / relative).sum(axis=2)
        pooled = (borrowed + rest[points]) / dof
        likelihood = -((dofs * np.log(relative)).sum(axis=2) + dof * np.log(pooled)) * self.parts / 2
        weights = _BELIEF[:, None] * np.exp(likelihood - likelihood.max(axis=0))
        weights /= weights.sum(axis=0)
        ratio = (weights * away[points] / pooled).sum(axis=0)
        # Where all of a point's readings scatter, it is a noisy frequency; unless that is beyond reason.
        found = (ratio > least) & (away[points] > 9 * own[points])
        wild = (dofs.sum(axis=1) > 4) & (away[points] * dofs.sum(axis=1) > 100**2 * borrowed.max(axis=0))
        if found.any():
            chance = (weights * f_chance(away[points] / pooled, self.parts, self.parts * dof)).sum(axis=0)
            others = np.abs(self.mean - self.deviations[rows, np.arange(size)] / (counts - 1)) ** 2
            is_lost = (away > 0.15 * others) & (own < 1e-5 * others) & (counts > 2)  # as by a dropout
            found &= (chance * counts.sum() < alpha) | is_lost[points]
        if not (found := found | wild).any():
            return None
        # Of two readings, the one that the neighbours disown.
        beside = np.where(exists, self.mean[near], 0).sum(axis=1) / np.maximum(exists.sum(axis=1), 1)
        further = np.abs(self.deviations[:2, points] + self.mean[points] - beside).argmax(axis=0)
        rows[points] = np.where(counts[points] == 2, further, rows[points])
        cells = np.zeros(self.present.shape, bool)
        cells[rows[points[found]], points[found]] = True
        return Gross(cells, float(np.sqrt(ratio[found].max())), False)

    def run(self, alpha: float) -> Gross | None:
        """One repeat over the sweep or a stretch of it, against the scatter of the other repeats."""
        counts, size = self.counts, len(self.counts)
        if size < 2 or len(self.away) > _MOST_ROWS or counts.max() < 3:
            return None
        found = filter(None, (self._run(row, alpha / len(self.away)) for row in range(len(self.away))))
        return max(found, key=lambda gross: gross.ratio, default=None)

    def _run(self, row: int, alpha: float) -> Gross | None:
        points = np.flatnonzero(self.present[row] & (self.counts > 2))
        if (size := len(points)) < 2:
            return None
        dofs, floor = self.counts[points] - 2, np.broadcast_to(self.floor, self.counts.shape)[points]
        away = self.away[row, points]
        rest = np.maximum(self.squares[points] - away, dofs * floor)
        reach = max(_REACH, size // 8)
        variance = _window(rest, reach) / _window(dofs, reach)
        squares = away / variance
        if squares.max() < GROSS**2:
            return None
        others = self.deviations[:, points] + self.deviations[row, points] / (dofs + 1)
        others = np.delete(others * self.present[:, points], row, axis=0) / np.sqrt(variance)
        worth = independent_points(others, dofs.mean() * self.parts) / size
        length = size
        while length > 1:
            starts = np.arange(size - length + 1)
            sums = np.cumsum([0, *squares])
            start = int((sums[length:] - sums[starts]).argmax())
            stretch = squares[start : start + length]
            ratio = stretch.mean()
            # A shorter stretch must be further off, and a single reading makes none.
            if ratio > GROSS**2 * (size / length) ** 0.75 and np.sort(stretch)[(length - 1) // 2] > 9:
                dof = self.parts * max(1, worth * length)
                other = self.parts * max(1, worth * min(size, length + 2 * reach)) * dofs.mean()
                is_sure = _beyond_smooth(others, worth * length, ratio, dofs.mean())
                is_large = is_sure or ratio > _GROSS_IF_UNSURE**2
                if is_large and f_chance(ratio, dof, other) * (size / length) ** 2 < alpha:
                    cells = np.zeros(self.present.shape, bool)
                    cells[row, points[squares > 9]] = True
                    return Gross(cells, float(np.sqrt(squares.max())), True, is_sure)
            length //= 3
        return None
