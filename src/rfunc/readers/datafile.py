"""What every reader returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.notices import NOTE, Notice
from rfunc.readers.column import Column
from rfunc.readers.text import column_names as spelling
from rfunc.readers.text.decoding import quote
from rfunc.units import frequency_text

OWN_UNCERTAINTY = "Use `value:` with your own `u:` instead of `from:`."


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file: the keys of an entry under `files:`."""

    frequency: str | int | None = None  # a name, a position from 1, or "none"
    unit: str | None = None
    after: str | None = None
    sheet: str | int | None = None
    options: str | None = None
    selective: bool = False  # rows will be chosen, so a word among numbers spoils only its own row
    skip_empty: bool = False  # a row may lack its last cells, which are then empty


@dataclass
class DataFile:
    name: str
    format: str
    frequency: np.ndarray | None  # Hz, ascending; repeats stay in file order
    lines: np.ndarray
    columns: list[Column]
    reference_impedance: tuple[float, ...] | None = None
    notices: list[Notice] = field(default_factory=list)
    # Found by `column` but not listed: the frequency column as written, for one.
    unlisted: list[Column] = field(default_factory=list)
    stated_covariance: Callable[[DataFile, Sequence[Column]], np.ndarray] | None = None
    origins: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # each row's index when it was read

    def __post_init__(self) -> None:
        if not len(self.origins):
            self.origins = np.arange(len(self.lines))

    def select(self, rows: np.ndarray) -> DataFile:
        """A copy with these rows, as a mask or as indices. What is wrong in the others does no harm."""
        return replace(
            self,
            frequency=None if self.frequency is None else self.frequency[rows],
            lines=self.lines[rows],
            origins=self.origins[rows],
            columns=[column.select(rows) for column in self.columns],
            unlisted=[column.select(rows) for column in self.unlisted],
            notices=list(self.notices),
        )

    def find(self, key: str | int) -> Column:
        """A column by name or by position from 1, whatever it holds."""
        return self._named(key) if isinstance(key, str) else self._at(key)

    def column(self, key: str | int, *, skip_empty: bool = False) -> Column:
        """A column of finite numbers, but for its `empty` rows where those are to be skipped."""
        column = self.find(key)
        if problem := column.damage if skip_empty else column.problem:
            raise RfuncError(problem.cause, problem.remedy, self.name, problem.line)
        return column

    def covariance(self, names: Sequence[str]) -> np.ndarray:
        """The stated covariance, (rows, n, n), over one part for a real column and re, im for a complex."""
        columns = [self.column(name) for name in names]
        if self.stated_covariance is None:
            raise RfuncError(
                "the file states no covariance or standard uncertainty", OWN_UNCERTAINTY, self.name
            )
        try:
            with np.errstate(all="ignore"):
                return self.stated_covariance(self, columns)
        except RfuncError as error:
            raise error.at(self.name, error.line) from None

    def _at(self, position: int) -> Column:
        placed = {c.position: c for c in self.columns + self.unlisted if c.position is not None}
        if position in placed:
            return placed[position]
        if placed:
            remedy = f"The columns run from {min(placed)} to {max(placed)}."
        else:
            remedy = f"Use a name. {nearest('', (column.name for column in self.columns))}"
        raise RfuncError(f"there is no column {position}, or it is empty", remedy, self.name)

    def _named(self, key: str) -> Column:
        wanted = spelling.loose(key)
        tests: list[Callable[[str], bool]] = [
            lambda name: name == key,
            lambda name: _bare(name) == key,
            lambda name: spelling.loose(name) == wanted,
            lambda name: spelling.loose(_bare(name)) == wanted,
        ]
        for test in tests:
            found = [c for c in self.columns + self.unlisted if any(map(test, (c.name, *c.aliases)))]
            if len(found) == 1:
                return found[0]
            if found:
                choices = ", ".join(quote(column.name) for column in found[:10])
                raise RfuncError(
                    f"the header {quote(key)} occurs {'twice' if len(found) == 2 else f'{len(found)} times'}",
                    f"Choose one by position, or by its full name: {choices}.",
                    self.name,
                )
        remedy = nearest(key, (column.name for column in self.columns))
        if all(column.name == unnamed(column.position) for column in self.columns):
            remedy = "No header fits this table, so its columns go by position, such as [2]."
        raise RfuncError(f"there is no column {quote(key)}", remedy, self.name)


def _bare(name: str) -> str:
    """A name without its unit. `S11(dB)` keeps it: that column is not S11."""
    bare = spelling.split_off_unit(name)[0]
    return name if spelling.is_s_parameter(bare) else bare


def unnamed(position: int | None) -> str:
    return f"column {position}"


def finish(data: DataFile, *, network: bool) -> DataFile:
    """Make names unique, sort the rows by frequency and warn of a suspicious sweep."""
    everything = data.columns + data.unlisted
    counts = Counter(column.name for column in everything)
    for number, column in enumerate(everything, 1):
        if counts[column.name] > 1:
            column.aliases += (column.name,)
            column.name += f" #{column.position or number}"
    if data.frequency is None:
        return data
    order = np.argsort(data.frequency, kind="stable")
    hertz, data = data.frequency[order], data.select(order)
    repeats = np.flatnonzero(np.diff(hertz) == 0)
    if network and len(repeats):
        row, count = repeats[0], len(np.unique(hertz[repeats]))
        others = f", as are {count - 1} more" if count > 1 else ""
        text = (
            f"The frequency {frequency_text(hertz[row])} is repeated (lines {data.lines[row]} and "
            f"{data.lines[row + 1]}){others}; such rows count as repeated readings."
        )
        data.notices.append(Notice(NOTE, text))
    if 0 < hertz[-1] < 200:
        text = f"The highest frequency is only {frequency_text(hertz[-1])}."
        data.notices.append(Notice("file_format", text, "Check the unit."))
    return data
