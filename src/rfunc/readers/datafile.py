"""What every reader returns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.notices import Notice
from rfunc.readers.text import column_names as spelling
from rfunc.readers.text.decoding import quote
from rfunc.units import frequency_text

# -200 dB, with room for rounding: what analysers write for a parameter they did not measure.
_PLACEHOLDER = 1.0001e-10
# SCPI instruments answer 9.9E37 for an overload and 9.91E37 for "not a number".
OVERLOAD = 9.89e37


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file: the keys of an entry under `files:`."""

    frequency: str | int | None = None  # a name, a position from 1, or "none"
    unit: str | None = None
    after: str | None = None
    sheet: str | int | None = None
    options: str | None = None


@dataclass
class Column:
    name: str
    values: np.ndarray  # float64, complex128, or objects (str) for text
    position: int | None = None  # from 1, as in the file; None where derived from several columns
    placeholder: bool = False
    unit: str = ""  # as the header states it; never applied to the values
    aliases: tuple[str, ...] = ()
    # Why the column cannot be used. Raised only on use, so that a gap elsewhere does no harm.
    problem: RfuncError | None = None

    @property
    def is_text(self) -> bool:
        return self.values.dtype == object


@dataclass
class DataFile:
    name: str
    format: str
    frequency: np.ndarray | None  # Hz, ascending; repeats stay in file order
    lines: np.ndarray
    columns: list[Column]
    reference_impedance: tuple[float, ...] | None = None
    warnings: list[str] = field(default_factory=list)
    # Found by `column` but not listed: the frequency column as written, for one.
    unlisted: list[Column] = field(default_factory=list)
    stated_covariance: Callable[[DataFile, Sequence[Column]], np.ndarray] | None = None

    @property
    def notices(self) -> list[Notice]:
        return [Notice("file_format", text) for text in self.warnings]

    def column(self, key: str | int) -> Column:
        """A column of finite numbers, by name or by position from 1."""
        column = self._named(key) if isinstance(key, str) else self._at(key)
        if problem := column.problem:
            raise RfuncError(problem.cause, problem.remedy, self.name, problem.line)
        return column

    def covariance(self, names: Sequence[str]) -> np.ndarray:
        """The stated covariance of complex columns over re, im, re, im, ...: shape (rows, 2n, 2n)."""
        columns = [self.column(name) for name in names]
        remedy = "Use `value:` with your own `u:` instead of `from:`."
        if self.stated_covariance is None:
            raise RfuncError("the file states no covariance or standard uncertainty", remedy, self.name)
        for column in columns:
            if not np.iscomplexobj(column.values):
                raise RfuncError(f"{quote(column.name)} is not a complex column", remedy, self.name)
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


def is_placeholder(values: np.ndarray) -> bool:
    return bool(np.all(np.abs(values) <= _PLACEHOLDER))


def numeric_column(name: str, values: np.ndarray, lines: np.ndarray, position: int | None = None) -> Column:
    """A column that knows its first unusable cell and whether it is a placeholder."""
    column = Column(name, values, position)
    size = np.abs(values)
    if np.iscomplexobj(values) and spelling.is_s_parameter(name):
        column.placeholder = is_placeholder(values)
    for row in np.flatnonzero(~np.isfinite(size) | ((size > OVERLOAD) & (size < 1e38)))[:1]:
        what = "empty or not a number" if np.isnan(size[row]) else "infinite or an instrument's overload code"
        column.problem = RfuncError(
            f"the value of {quote(name)} is {what}",
            "Fill in the value or remove the row.",
            line=int(lines[row]),
        )
    return column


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
    hertz = data.frequency = data.frequency[order]
    data.lines = data.lines[order]
    for column in everything:
        column.values = column.values[order]
    repeats = np.flatnonzero(np.diff(hertz) == 0)
    if network and len(repeats):
        row, count = repeats[0], len(np.unique(hertz[repeats]))
        others = f", as are {count - 1} more" if count > 1 else ""
        data.warnings.append(
            f"The frequency {frequency_text(hertz[row])} is repeated (lines {data.lines[row]} and "
            f"{data.lines[row + 1]}){others}; such rows count as repeated readings."
        )
    if 0 < hertz[-1] < 200:
        data.warnings.append(f"The highest frequency is only {frequency_text(hertz[-1])}; check the unit.")
    return data
