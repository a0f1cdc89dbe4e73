"""One data file's rows, arranged by frequency."""

from __future__ import annotations

import numpy as np

from rfunc.errors import RfuncError
from rfunc.names import spelled
from rfunc.readers import Column, DataFile
from rfunc.units import SAME_FREQUENCY, nearest_points


class Table:
    def __init__(self, data: DataFile, sha256: str):
        self.data, self.sha256 = data, sha256
        self.grid: np.ndarray | None = None
        self.starts = np.zeros(1, int)
        if data.frequency is not None:
            # A network analyser writes the frequencies that it was set to, however close they are.
            is_network = any(np.iscomplexobj(column.values) for column in data.columns)
            self.starts = _first_rows(data.frequency, 0 if is_network else SAME_FREQUENCY)
            self.grid = data.frequency[self.starts]
        self.counts = np.diff(self.starts, append=len(data.lines))

    def rows(self, sweep: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """The first row and the number of rows at each frequency of a sweep that the file covers."""
        if self.grid is None or sweep is None:
            points = np.zeros(1 if sweep is None else len(sweep), int)
        else:
            points = nearest_points(self.grid, sweep)[0]
        return self.starts[points], self.counts[points]

    def column(self, key: str | int) -> Column:
        try:
            return self.data.column(key)
        except RfuncError:
            # A Greek letter and its spelled name are the same name, in headers too.
            alike = [
                c.name for c in self.data.columns if spelled(c.name) == spelled(str(key)) and c.name != key
            ]
            if isinstance(key, str) and len(alike) == 1:
                return self.data.column(alike[0])
            raise


def _first_rows(frequency: np.ndarray, jitter: float) -> np.ndarray:
    """Where each point begins. Rows whose frequencies differ only by a counter's jitter are one point."""
    steps = np.diff(frequency, prepend=-np.inf)
    starts = np.flatnonzero(steps > jitter * frequency)
    sizes = np.diff(starts, append=len(frequency))
    # A fine sweep also takes small steps, but they add up.
    wide = frequency[starts + sizes - 1] - frequency[starts] > 2 * jitter * frequency[starts]
    return np.union1d(starts, np.flatnonzero(np.repeat(wide, sizes) & (steps > 0)))
