"""The entries of `files:`: finding their files, and laying their columns along a sweep."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.budget.document import Item
from rfunc.budget.readings import Readings
from rfunc.budget.tables import Table
from rfunc.errors import RfuncError, nearest
from rfunc.notices import Notice
from rfunc.readers import ReadOptions
from rfunc.units import frequency_text, nearest_points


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
            self.notices.append(Notice(text, "Check that the instrument measured this parameter."))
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


def read_options(fields: dict[str, Item]) -> ReadOptions:
    texts = {
        key: fields[key].text() for key in ("frequency", "unit", "after", "sheet", "options") if key in fields
    }
    return ReadOptions(**texts)


def find_files(pattern: str, folder: str) -> list[str]:
    """The files that a path or glob names, numbered ones in the order of their numbers."""
    if "\0" in pattern or not pattern.strip():
        raise RfuncError("this is not a path", "Name a file.")
    # A budget written on Windows runs elsewhere too.
    for spelling in dict.fromkeys([os.path.expanduser(pattern), pattern.replace("\\", "/")]):
        if os.path.exists(path := os.path.join(folder, spelling)):
            return [path]
        found = glob.glob(os.path.join(glob.escape(folder), spelling))
        # Excel keeps a lock file beside an open workbook.
        if found := [x for x in found if os.path.isfile(x) and not os.path.basename(x).startswith("~$")]:
            if len(found) > limits.FILES_PER_ENTRY:
                cause = f"'{pattern}' matches more files than the limit of {limits.FILES_PER_ENTRY}"
                raise RfuncError(cause, "Use a narrower pattern.")
            return sorted(found, key=lambda x: (re.sub("[0-9]+", lambda n: n.group().zfill(20), x), x))
    raise _not_found(path, relative=bool(folder) and not os.path.isabs(pattern))


def _not_found(path: str, relative: bool) -> RfuncError:
    folder, name = os.path.split(path)
    try:
        remedy = nearest(name, sorted(os.listdir(folder or ".")), "That folder holds")
    except OSError:
        remedy = f"There is no folder '{folder}'."
    cause = f"no file matches '{path}'" if re.search(r"[*?\[]", path) else f"there is no file '{path}'"
    return RfuncError(cause, f"{remedy} Paths are relative to the budget." if relative else remedy)


def file_notices(sources: Sequence[Source]) -> list[Notice]:
    """What is doubtful about one budget's files."""
    notices = []
    impedances: dict[float, str] = {}
    for source in sources:
        notices += source.notices
        if not source.used:
            notices.append(Notice(f"the file '{source.name}' is not used", "Remove it, or check the inputs."))
        first_with: dict[str, Table] = {}
        for table in source.tables:
            name = table.data.name
            notices += [Notice(f"{name}: {text}") for text in table.data.warnings]
            if (twin := first_with.setdefault(table.sha256, table)) is not table:
                text = f"{name} is a copy of {twin.data.name}, and counts as a further repeat"
                notices.append(Notice(text, "Remove the copy: it makes the uncertainty too small."))
            for ohms in table.data.reference_impedance or ():
                impedances.setdefault(ohms, name)
    if len(impedances) > 1:
        listed = ", ".join(f"{ohms:g} ohm in {name}" for ohms, name in impedances.items())
        notices.append(Notice(f"the reference impedances differ: {listed}", "Nothing is renormalised."))
    return notices


def point_text(sweep: np.ndarray | None, holds: np.ndarray) -> str:
    """` at 2 GHz`: the first point at which something holds, where that depends on the frequency."""
    return "" if sweep is None or len(holds) != len(sweep) else f" at {frequency_text(sweep[holds][0])}"
