"""Quantities that a result states with their uncertainty, laid side by side over frequency."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.column import SKIP_EMPTY, Column
from rfunc.readers.datafile import OWN_UNCERTAINTY, DataFile, finish
from rfunc.readers.tables.covariance import check_covariance
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote

Part = tuple[str, int]  # a quantity's name, and 0 for its real part or 1 for its imaginary

DRAFT = Notice("doubtful_result", "This certificate is a DRAFT.", "Use the final one.")


@dataclass
class Stated:
    name: str
    frequency: np.ndarray | None
    values: np.ndarray  # real, complex, or objects for text
    lines: np.ndarray
    covariance: np.ndarray | None = None  # (values, parts, parts); NaN where none is stated
    why_not: str = ""  # where there is none, though the file says something of it
    unit: str = ""
    aliases: tuple[str, ...] = ()
    dof: np.ndarray | None = None
    polar: bool = False
    refusal: RfuncError | None = None


@dataclass
class _Covariance:
    """By column name, over the rows as they were first laid out."""

    blocks: dict[str, tuple[np.ndarray, str]] = field(default_factory=dict)  # with why there may be none
    correlations: dict[tuple[Part, Part], np.ndarray] | None = None

    def __call__(self, data: DataFile, columns: Sequence[Column]) -> np.ndarray:
        parts = [(c.name, part) for c in columns for part in range(1 + np.iscomplexobj(c.numbers))]
        bounds.check(len(data.lines) * len(parts) ** 2, bounds.NUMBERS, "covariances")
        own = {column.name: self._own(data, column) for column in columns}
        matrix = np.zeros((len(data.lines), len(parts), len(parts)))
        for i, (a, p) in enumerate(parts):
            for j, (b, q) in enumerate(parts):
                if a == b:
                    matrix[:, i, j] = own[a][:, p, q]
                else:
                    scale = np.sqrt(own[a][:, p, p]) * np.sqrt(own[b][:, q, q])
                    matrix[:, i, j] = np.where(scale == 0, 0, scale * self._r(data, (a, p), (b, q)))
        if np.isnan(matrix).any():
            line = int(data.lines[np.argmax(np.isnan(matrix).any(axis=(1, 2)))])
            cause = f"the file lacks a correlation between {' and '.join(map(quote, own))}"
            raise RfuncError(cause, "Save the result again, and leave the file as it is.", line=line)
        if parts:
            check_covariance(matrix, data.lines)
        return matrix

    def _own(self, data: DataFile, column: Column) -> np.ndarray:
        blocks, why_not = self.blocks[column.name]
        block = blocks[data.origins]
        for row in np.flatnonzero(~np.isfinite(block).all(axis=(1, 2)))[:1]:
            cause = f"{quote(column.name)} has no standard uncertainty: {why_not or 'the file gives none'}"
            raise RfuncError(cause, OWN_UNCERTAINTY, line=int(column.lines[row]))
        check_covariance(block, column.lines)
        return block

    def _r(self, data: DataFile, a: Part, b: Part) -> np.ndarray | float:
        if self.correlations is None:
            return 0.0
        r = self.correlations.get((a, b), self.correlations.get((b, a)))
        return np.nan if r is None else r[data.origins]


def side_by_side(
    name: str,
    format: str,
    quantities: Sequence[Stated],
    correlations: dict[tuple[Part, Part], np.ndarray] | None = None,
    gap_remedy: str = SKIP_EMPTY,
) -> DataFile:
    """A column for each quantity. `correlations` run over the frequencies, which all must then share."""
    bounds.check(len(quantities), bounds.COLUMNS, "quantities")
    keys = [_keys(quantity) for quantity in quantities]
    swept = [own for own, each in zip(keys, quantities, strict=True) if each.frequency is not None]
    index = {key: row for row, key in enumerate(dict.fromkeys(key for own in swept or keys for key in own))}
    bounds.check(len(index), limits.POINTS, "points")
    bounds.check(len(index) * len(quantities), bounds.NUMBERS, "numbers")
    frequency = np.array([hertz for hertz, _ in index]) if swept else None
    data = DataFile(name, format, frequency, np.zeros(len(index), int), [])
    covariance = _Covariance(correlations=correlations)
    counts = Counter(quantity.name for quantity in quantities)
    for position, (quantity, own) in enumerate(zip(quantities, keys, strict=True), 1):
        source = np.full(len(index), -1)
        refusal = quantity.refusal
        if quantity.frequency is not None or (len(own) > 1 and not swept):
            source[[index[key] for key in own]] = np.arange(len(own))
        elif len(own) == 1:
            source[:] = 0  # one value holds for every row
        else:
            cause = f"{quote(quantity.name)} has no frequencies, unlike the file's other quantities"
            refusal = refusal or RfuncError(cause, gap_remedy, line=int(quantity.lines[0]))
        column = _column(quantity, source, gap_remedy)
        column.position, column.refusal, column.polar = position, refusal, quantity.polar
        if counts[column.name] > 1:
            column.name, column.aliases = f"{column.name} #{position}", (column.name, *column.aliases)
        parts = 1 + np.iscomplexobj(column.numbers)
        stated = (
            np.full((len(own), parts, parts), np.nan) if quantity.covariance is None else quantity.covariance
        )
        covariance.blocks[column.name] = _placed(stated, source), quantity.why_not
        data.lines = np.where((data.lines == 0) & (source >= 0), column.lines, data.lines)
        data.columns.append(column)
    if any(quantity.covariance is not None or quantity.why_not for quantity in quantities):
        data.stated_covariance = covariance
    return finish(data, network=False)


def _keys(quantity: Stated) -> list[tuple[float, int]]:
    """The row of each value: its frequency, and how often that has occurred before."""
    seen: Counter[float] = Counter()
    keys = []
    for hertz in [0.0] * len(quantity.values) if quantity.frequency is None else quantity.frequency.tolist():
        keys.append((hertz, seen[hertz]))
        seen[hertz] += 1
    return keys


def _placed(values: np.ndarray, source: np.ndarray) -> np.ndarray:
    placed = values[source]
    placed[source < 0] = "" if values.dtype == object else np.nan
    return placed


def _column(quantity: Stated, source: np.ndarray, gap_remedy: str) -> Column:
    values, absent = _placed(quantity.values, source), source < 0
    column = Column(
        quantity.name, values, quantity.lines[source], unit=quantity.unit, aliases=quantity.aliases
    )
    if values.dtype == object:
        column.cells, column.numbers = values, np.full(len(values), np.nan)
        column.add_fault(~absent, f"{quote(column.name)} holds text, such as {{cell}}", "Use numbers.")
    if quantity.dof is not None:
        column.dof = _placed(quantity.dof, source)
    cause = f"{quote(column.name)} is not stated in every row that the file's other quantities have"
    column.add_fault(absent, cause, gap_remedy, is_gap=True)
    return column.check_numbers(absent)
