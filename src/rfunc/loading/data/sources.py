"""The entries of `files:`: laying their rows along a sweep."""

from __future__ import annotations

import os
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.loading.data.interpolation import Interpolation
from rfunc.loading.data.labels import Condition, labels, may_label, ranks, shown
from rfunc.loading.data.points import Table, within
from rfunc.loading.text.item import Item
from rfunc.notices import TREATMENT, Notice
from rfunc.readers import Column, ReadOptions
from rfunc.units import point_text

Key = str | int


@dataclass(frozen=True)
class Layout:
    """Rows of a source as (most readings, points). Where a point has fewer, its first fills the rest."""

    rows: np.ndarray
    counts: np.ndarray
    slots: np.ndarray | None  # as `Readings.slots`
    groups: np.ndarray | None  # which repeat each row is a sample of, under `group_by`


@dataclass(eq=False)
class Source:
    """An entry that names data files. Several files are repeats, as are several rows at one frequency.

    Its rows are numbered through all its tables.
    """

    name: str
    item: Item
    tables: list[Table]
    options: ReadOptions
    interpolate: str  # `linear`, `polar` or nothing
    grid: np.ndarray | None = None
    recorded: list[Table] = field(default_factory=list)  # the tables before `exclude`
    excluded: list[Condition] = field(default_factory=list)
    group_by: list[str] = field(default_factory=list)
    groups: np.ndarray | None = None  # a number for each row's values of `group_by`
    repeats: int | None = None  # as many as each frequency must have
    used: set[str] = field(default_factory=set)  # the names of the columns asked for
    notices: list[Notice] = field(default_factory=list)

    @property
    def files(self) -> str:
        """As a report names them."""
        first, last = (os.path.basename(self.tables[end].data.name) for end in (0, -1))
        return first if len(self.tables) == 1 else f"{first} to {last}"

    @cached_property
    def offsets(self) -> np.ndarray:
        return np.cumsum([0, *(len(table.data.lines) for table in self.tables)])

    def locate(self, row: int) -> tuple[Table, int]:
        """A row's table, and its line."""
        index = int(np.searchsorted(self.offsets, row, "right")) - 1
        return self.tables[index], int(self.tables[index].data.lines[row - self.offsets[index]])

    def place(self, row: int) -> str:
        table, line = self.locate(row)
        return f"{table.data.name}, line {line}"

    @cached_property
    def labels(self) -> dict[str, np.ndarray]:
        """For each column that may tell its rows apart, and that no formula uses: a number for each label."""
        keys = [x.name for x in self.tables[0].data.columns if x.name not in self.used and may_label(x)]
        found = {}
        for key in [*keys, *["file"] * (len(self.tables) > 1)]:
            with suppress(RfuncError):  # a later file may lack it
                found[key] = ranks([label for table in self.tables for label in labels(table, key)])
        return found

    def label(self, key: str, row: int) -> str:
        index = int(np.searchsorted(self.offsets, row, "right")) - 1
        return shown(labels(self.tables[index].select(np.array([row - self.offsets[index]])), key)[0])

    def state(self, treatment: str) -> None:
        text = f"'{self.name}': {treatment}" if self.name else treatment[0].upper() + treatment[1:]
        self.notices.append(Notice(TREATMENT, text, about=(self.name,)))

    def columns(self, key: Key) -> list[Column]:
        """One from each table."""
        columns = [table.column(key, self.options.skip_empty) for table in self.tables]
        self.used.update(column.name for column in columns)
        return columns

    def layout(self, keys: Collection[Key], sweep: np.ndarray | None, repeats: bool = True) -> Layout:
        """The rows in which all these columns have a reading. There may be none at a point."""
        spans = [table.rows(sweep) for table in self.tables]
        size = len(spans[0][0])
        if np.sum([count for _, count in spans], axis=0).max() * size > limits.VALUES:
            raise RfuncError(
                f"the repeats of '{self.name}' times its frequencies exceed the limit of {limits.VALUES}",
                "Use fewer frequencies or fewer repeats.",
            )
        points = np.concatenate([np.repeat(np.arange(size), count) for _, count in spans])
        rows = np.concatenate(
            [
                offset + np.repeat(first, count) + within(count)
                for offset, (first, count) in zip(self.offsets, spans, strict=False)
            ]
        )
        order = np.argsort(points, kind="stable")
        points, rows = points[order], rows[order]
        slots = self._slots(rows)
        filled = ~self._empty(keys)[rows]
        has_gaps = not filled.all() or bool(self.excluded)
        points, rows, slots = points[filled], rows[filled], slots[filled]

        counts = found = np.bincount(points, minlength=size)
        groups = None
        if self.groups is not None and len(rows):
            (points_of_groups, slots), index = np.unique([points, slots], axis=1, return_inverse=True)
            found = np.bincount(points_of_groups, minlength=size)
            groups = _stacked(within(found)[index.ravel()], counts)
            has_gaps |= bool((found <= self.groups.max()).any())
        if self.repeats and (repeats or not self.options.skip_empty):
            self._check_repeats(found, sweep)
        return Layout(_stacked(rows, counts), counts, _stacked(slots, found) if has_gaps else None, groups)

    def _slots(self, rows: np.ndarray) -> np.ndarray:
        if self.groups is not None:
            return self.groups[rows]
        return np.concatenate([table.repeats for table in self.tables])[rows] - 1

    def _empty(self, keys: Collection[Key]) -> np.ndarray:
        empty = np.zeros(self.offsets[-1], bool)
        for key in keys if self.options.skip_empty else ():
            empty |= np.concatenate([column.empty for column in self.columns(key)])
        return empty

    def _check_repeats(self, found: np.ndarray, sweep: np.ndarray | None) -> None:
        if (wrong := found != self.repeats).any():
            others = f", and the wrong number at {wrong.sum() - 1} more" if wrong.sum() > 1 else ""
            raise self.item.error(
                f"`repeats` demands {self.repeats}, and {self.files} has {found[wrong][0]}"
                f"{point_text(sweep, wrong)}{others}",
                "Look for a missing, doubled or foreign reading; `where` and `exclude` choose rows.",
            )

    def stating(self, sweep: np.ndarray | None) -> Hashable:
        """Equal for entries that take their stated values from the same rows of the same content."""
        table = self.tables[0]
        rows = table.data.origins[table.rows(sweep)[0]]
        return table.sha256, self.options.after, self.options.sheet, rows.tobytes()

    def covariance(self, columns: Sequence[str], sweep: np.ndarray | None) -> np.ndarray:
        """What the file states for the real parts of these columns: (parts, parts, points)."""
        table = self.tables[0]
        if len(self.tables) > 1 or table.counts.max() > 1:
            raise RfuncError(
                f"'{self.name}' holds repeats, and `from:` takes one stated value at each frequency",
                "Name a single file, choose its rows with `where`, or use `readings:`.",
            )
        table = table.select(~self._empty(columns))
        stated = np.moveaxis(table.data.covariance(columns), 0, -1)
        if self.interpolate and table.grid is not None and sweep is not None:
            between = Interpolation(table.grid, sweep, self.interpolate == "polar")
            return between.covariance(stated, [table.column(name).numbers for name in columns])
        return stated[..., table.rows(sweep)[0]]


def _stacked(values: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Values that stand point after point, as (most, points)."""
    depth = np.arange(max(counts.max(), 1))[:, None]
    return np.append(values, 0)[np.cumsum(counts) - counts + np.where(depth < counts, depth, 0)]


@contextmanager
def placed(item: Item) -> Iterator[None]:
    """An error in a data file gets the place in the budget as well."""
    try:
        with item.blame():
            yield
    except RfuncError as error:
        if error.file == item.file:
            raise
        place = f"{error.file}, line {error.line}" if error.line else error.file
        raise item.error(f"{place}: {error.cause}", error.remedy) from None
