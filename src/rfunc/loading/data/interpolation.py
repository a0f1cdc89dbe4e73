"""From a file's frequencies to those of the sweep, with an estimate of the error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rfunc.units import nearest_points


@dataclass(frozen=True)
class Bend:
    """How far the true curve may lie from the interpolated value, at each point of the sweep."""

    agreed: np.ndarray  # as far as both sets of three neighbours show it
    nearest: np.ndarray  # the larger of the estimates, which noise in the file can feign
    gain: np.ndarray  # the standard deviation of `nearest`, for independent errors of 1 in the file
    chord: bool  # whether a complex value was taken along a straight line


def covers(grid: np.ndarray, sweep: np.ndarray) -> np.ndarray:
    """The frequencies that need no extrapolation."""
    return nearest_points(grid, sweep)[1] | ((sweep >= grid[0]) & (sweep <= grid[-1]))


class Interpolation:
    """Within the grid's range. A frequency of the grid keeps its own value.

    Values come at `frequencies`: for each point of the sweep, up to four neighbours on the grid.
    """

    def __init__(self, grid: np.ndarray, sweep: np.ndarray, polar: bool):
        self.sweep, self.polar = sweep, polar
        closest, self.on_grid = nearest_points(grid, sweep)
        size = min(4, len(grid))
        below = np.clip(np.searchsorted(grid, sweep) - 1, 0, len(grid) - 1)
        first = np.clip(below - 1, 0, len(grid) - size)
        self.neighbours = np.where(self.on_grid, closest, first + np.arange(size)[:, None])
        self.frequencies = grid[self.neighbours].ravel()
        self._below = np.where(self.on_grid, 0, below - first)
        self._above = np.where(self.on_grid, 0, self._below + 1)
        low, high = self.ends(self.frequencies)
        self.weight = (sweep - low) / np.where(self.on_grid, np.inf, high - low)
        self._parabola = np.where(self.on_grid, 0, (sweep - low) * (sweep - high))

    def split(self, values: np.ndarray) -> np.ndarray:
        """As (..., neighbours, points)."""
        values = np.broadcast_to(values, (*values.shape[:-1], len(self.frequencies)))
        return values.reshape(*values.shape[:-1], *self.neighbours.shape)

    def ends(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """On either side of each point."""
        values, points = self.split(values), np.arange(len(self.sweep))
        return values[..., self._below, points], values[..., self._above, points]

    def line(self, values: np.ndarray) -> np.ndarray:
        low, high = self.ends(values)
        with np.errstate(all="ignore"):
            return low + self.weight * (high - low)

    def apply(self, values: np.ndarray) -> np.ndarray:
        return self._arc(values) if self.polar and np.iscomplexobj(values) else self.line(values)

    def unwrapped(self, angles: np.ndarray, period: float) -> np.ndarray:
        """The shorter way round from neighbour to neighbour, keeping the one below each point."""
        each = self.split(angles)
        turns = np.rint(np.diff(each, axis=-2, prepend=each[..., :1, :]) / period).cumsum(axis=-2)
        turns -= self.ends(turns.reshape(angles.shape))[0][..., None, :]
        return (each - period * turns).reshape(angles.shape)

    def _phase(self, values: np.ndarray) -> np.ndarray:
        # A zero has no phase of its own.
        values = np.where(values == 0, np.tile(self.line(values), len(self.neighbours)), values)
        return self.unwrapped(np.angle(values), math.tau)

    def _arc(self, values: np.ndarray) -> np.ndarray:
        arc = self.line(np.abs(values)) * np.exp(1j * self.line(self._phase(values)))
        return np.where(self.on_grid, self.line(values), arc)

    def covariance(self, stated: np.ndarray, columns: Sequence[np.ndarray]) -> np.ndarray:
        """Of columns on the grid. Along an arc, a complex value's ellipse turns with it."""
        index = self.neighbours.ravel()
        stated = stated[..., index]
        row = 0
        for values in columns:
            if self.polar and np.iscomplexobj(values):
                phase = self._phase(values[index])
                angle = np.tile(self.line(phase), len(self.neighbours)) - phase
                turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
                stated[row : row + 2] = np.einsum("ijp,jkp->ikp", turn, stated[row : row + 2])
                stated[:, row : row + 2] = np.einsum("ijp,kjp->kip", turn, stated[:, row : row + 2])
            row += 1 + np.iscomplexobj(values)
        return self.line(stated)

    def bend(self, values: np.ndarray) -> Bend:
        """By parabolas through three neighbours. Of two complex values, by the arc between them."""
        chord = np.iscomplexobj(values) and not self.polar
        if len(self.neighbours) < 3:
            error = self._arc(values) - self.line(values) if chord else np.zeros(len(self.sweep))
            return Bend(error, error, np.zeros(1), chord)
        weights = self._second_differences()

        def errors(real: np.ndarray) -> np.ndarray:
            each = self.split(real)
            return (weights * (each - each[0])).sum(axis=1)

        if self.polar and np.iscomplexobj(values):
            size, phase = np.abs(values), self._phase(values)
            both = (errors(size) + 1j * self.line(size) * errors(phase)) * np.exp(1j * self.line(phase))
        else:
            both = errors(values)
        first, last, points = both[0], both[-1], np.arange(len(self.sweep))
        agreed = np.where(np.abs(first) < np.abs(last), first, last) * ((first * np.conj(last)).real > 0)
        # At an end of the grid, only one of the parabolas spans the step.
        larger = np.where(self._below == 1, np.abs(last) > np.abs(first), self._below == 2) * (len(both) - 1)
        return Bend(agreed, both[larger, points], np.linalg.norm(weights, axis=1)[larger, points], chord)

    def _second_differences(self) -> np.ndarray:
        """Each neighbour's weight in each parabola's distance from the line: (1 or 2, neighbours, points)."""
        x = np.where(self.on_grid, np.arange(len(self.neighbours))[:, None], self.split(self.frequencies))
        weights = np.zeros((len(x) - 2, *x.shape))
        for start, parabola in enumerate(weights):
            three = x[start : start + 3]
            spans = (three - np.roll(three, 1, axis=0)) * (three - np.roll(three, 2, axis=0))
            parabola[start : start + 3] = self._parabola / spans
        return weights
