"""The entries of `files:`: laying their columns along a sweep."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.budget.readings import Readings
from rfunc.errors import RfuncError
from rfunc.loading.data.points import Table
from rfunc.loading.text.item import Item
from rfunc.notices import Notice
from rfunc.readers import ReadOptions
from rfunc.units import nearest_points


@dataclass
class Source:
    """An entry that names data files. Several files are repeats, as are several rows at one frequency."""

    name: str
    item: Item
    tables: list[Table]
    options: ReadOptions
    interpolate: bool
    used: set[str] = field(default_factory=set)  # the names of the columns asked for
    notices: list[Notice] = field(default_factory=list)

    @property
    def grid(self) -> np.ndarray | None:
        return self.tables[0].grid

    def readings(self, key: str | int, sweep: np.ndarray | None) -> Readings:
        """A column at each frequency of a sweep that all the files cover."""
        spans = [table.rows(sweep) for table in self.tables]
        counts = np.sum([count for _, count in spans], axis=0)
        if counts.max() * len(counts) > limits.VALUES:
            raise RfuncError(
                f"the repeats of '{self.name}' times its frequencies exceed the limit of {limits.VALUES}",
                "Use fewer frequencies or fewer repeats.",
            )
        columns = [self._column(table, key) for table in self.tables]
        values = np.empty((counts.max(), len(counts)), np.result_type(*{x.dtype for x in columns}))
        values[:] = columns[0][spans[0][0]]
        filled = np.zeros(len(counts), int)
        for column, (first, count) in zip(columns, spans, strict=True):
            point = np.repeat(np.arange(len(count)), count)
            repeat = np.arange(len(point)) - np.repeat(np.cumsum(count) - count, count)
            values[filled[point] + repeat, point] = column[first[point] + repeat]
            filled += count
        return Readings(values, counts, frozenset([self.tables[0].data.name]))

    def _column(self, table: Table, key: str | int) -> np.ndarray:
        column = table.column(key)
        self.used.add(column.name)
        if column.placeholder:
            text = (
                f"{table.data.name}: {column.name} is a placeholder (all zero, or -200 dB), not a measurement"
            )
            self.notices.append(
                Notice(
                    "placeholder",
                    text,
                    "Check that the instrument measured this parameter.",
                    about=(self.name,),
                )
            )
        return column.values

    def covariance(self, columns: Sequence[str], sweep: np.ndarray | None) -> np.ndarray:
        """What the file states for re and im of these columns: (2n, 2n, points)."""
        table = self.tables[0]
        if len(self.tables) > 1 or table.counts.max() > 1:
            raise RfuncError(
                f"'{self.name}' holds repeats, and `from:` takes one stated value at each frequency",
                "Name a single file, or use `readings:`.",
            )
        stated = np.moveaxis(table.data.covariance(columns), 0, -1)
        if self.interpolate and table.grid is not None and sweep is not None:
            return Interpolation(table.grid, sweep).apply(stated)
        return stated[..., table.rows(sweep)[0]]


class Interpolation:
    """Linear, from a grid to a sweep within its range. A frequency of the grid keeps its own value."""

    def __init__(self, grid: np.ndarray, sweep: np.ndarray):
        closest, same = nearest_points(grid, sweep)
        above = np.minimum(np.searchsorted(grid, sweep), len(grid) - 1)
        self.below, self.above = np.where(same, closest, above - 1), np.where(same, closest, above)
        step = np.where(same, np.inf, grid[self.above] - grid[self.below])
        self.weight = (sweep - grid[self.below]) / step

    def apply(self, values: np.ndarray) -> np.ndarray:
        low, high = values[..., self.below], values[..., self.above]
        with np.errstate(all="ignore"):
            return low + self.weight * (high - low)
