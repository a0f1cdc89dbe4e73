"""One data file's rows, arranged by frequency."""

from __future__ import annotations

import numpy as np

from rfunc.errors import RfuncError
from rfunc.names import spelled
from rfunc.readers import Column, DataFile
from rfunc.units import SAME_FREQUENCY, nearest_points


class Table:
    def __init__(self, data: DataFile, sha256: str = "", raw: bytes = b""):
        self.data, self.sha256, self.raw = data, sha256, raw
        self.grid: np.ndarray | None = None
        self.starts = np.zeros(1, int)
        if data.frequency is not None:
            # A network analyser writes the frequencies that it was set to, however close they are.
            is_network = any(np.iscomplexobj(column.numbers) for column in data.columns)
            frequency = np.sort(data.frequency)
            self.starts = _first_rows(frequency, 0 if is_network else SAME_FREQUENCY)
            self.grid = frequency[self.starts]
        self.counts = np.diff(self.starts, append=len(data.lines))
        self.points = np.repeat(np.arange(len(self.counts)), self.counts)  # of each row
        if self.grid is not None and np.any(data.frequency != self.grid[self.points]):
            # Repeats pair in the order in which they were read, not in that of a counter's jitter.
            self.data = data.select(np.lexsort((data.lines, self.points)))
        self.repeats = within(self.counts) + 1  # each row's number among those at its frequency

    def select(self, rows: np.ndarray) -> Table:
        """These rows, which keep their numbers as repeats."""
        table = Table(self.data.select(rows), self.sha256, self.raw)
        table.repeats = self.repeats[rows]
        return table

    def rows(self, sweep: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """The first row and the number of rows at each frequency of a sweep."""
        if self.grid is None or sweep is None:
            points = np.zeros(1 if sweep is None else len(sweep), int)
            return self.starts[points], self.counts[points]
        points, found = nearest_points(self.grid, sweep)
        return self.starts[points], self.counts[points] * found

    def find(self, key: str | int) -> Column:
        """A column, whatever it holds."""
        try:
            return self.data.find(key)
        except RfuncError:
            # A Greek letter and its spelled name are the same name, in headers too.
            alike = [c for c in self.data.columns if spelled(c.name) == spelled(str(key)) and c.name != key]
            if isinstance(key, str) and len(alike) == 1:
                return alike[0]
            raise

    def column(self, key: str | int, skip_empty: bool = False) -> Column:
        """A column of numbers."""
        return self.data.column(self.find(key).name, skip_empty=skip_empty)


def within(counts: np.ndarray) -> np.ndarray:
    """0 to n - 1 for each n of `counts`, in a row."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _first_rows(frequency: np.ndarray, jitter: float) -> np.ndarray:
    """Where each point begins. Rows whose frequencies differ only by a counter's jitter are one point."""
    steps = np.diff(frequency, prepend=-np.inf)
    starts = np.flatnonzero(steps > jitter * frequency)
    sizes = np.diff(starts, append=len(frequency))
    # A fine sweep also takes small steps, but they add up.
    wide = frequency[starts + sizes - 1] - frequency[starts] > 2 * jitter * frequency[starts]
    return np.flatnonzero((steps > jitter * frequency) | (np.repeat(wide, sizes) & (steps > 0)))
