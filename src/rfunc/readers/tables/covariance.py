"""The covariance that a table states: as CV[i,j] columns, or as uncertainties beside each part."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from rfunc.errors import RfuncError
from rfunc.readers.column import Column
from rfunc.readers.datafile import DataFile
from rfunc.readers.tables.pairs import CORRELATIONS, U_OF, Pair, written_unit
from rfunc.readers.text import bounds, column_names
from rfunc.readers.text.decoding import quote

_K = re.compile(r"k ?=")  # such a column is an expanded uncertainty, whatever its letter
_ENTRY = re.compile(r"CV ?[\[(] ?(\d{1,5}) ?, ?(\d{1,5}) ?[\])]", re.IGNORECASE)
# In units of correlation: what printing a covariance to a few digits can do to it.
_ROUNDING = 1e-3
_REMEDY = "Correct the file, or use `value:` with your own `u:` instead of `from:`."


def stated_covariance(columns: list[Column], pairs: list[Pair]) -> StatedCovariance | None:
    entries = [(int(m[1]) - 1, int(m[2]) - 1, c) for c in columns if (m := _ENTRY.fullmatch(c.name))]
    headings = [(column, column_names.split_off_unit(column.name)[0]) for column in columns]
    named = {
        m[1].strip(): c for c, heading in headings if (m := U_OF.fullmatch(heading)) and not _K.search(c.name)
    }
    beside = [(c, u) for c, heading in headings if (u := named.get(heading) or named.get(c.name))]
    if entries or beside or any(pair.uncertainties.keys() - CORRELATIONS for pair in pairs):
        return StatedCovariance(pairs, entries, beside)
    return None


@dataclass
class StatedCovariance:
    pairs: list[Pair]
    entries: list[tuple[int, int, Column]]
    beside: list[tuple[Column, Column]]  # a real column K, and u(K)

    def __call__(self, data: DataFile, columns: Sequence[Column]) -> np.ndarray:
        ends = np.cumsum([0, *(1 + np.iscomplexobj(column.values) for column in columns)])
        size = int(ends[-1])
        bounds.check(len(data.lines) * size**2, bounds.NUMBERS, "covariances")
        matrix = np.zeros((len(data.lines), size, size))
        # The same column may be asked for twice, and is then fully correlated with itself.
        if self.entries:
            self._fill(matrix, data, columns)
        else:
            pairs = {pair.column.name: pair for pair in self.pairs}
            for i, column in enumerate(columns):
                pair = pairs.get(column.name)
                block = _from_uncertainties(data, pair) if pair else self._variance(data, column)
                for j in (j for j, other in enumerate(columns) if other is column):
                    matrix[:, ends[i] : ends[i + 1], ends[j] : ends[j + 1]] = block
            self._correlate(matrix, data, dict(zip(ends.tolist(), columns, strict=False)))
        if size:
            check_covariance(matrix, data.lines)
        return (matrix + matrix.swapaxes(1, 2)) / 2

    def _correlate(self, matrix: np.ndarray, data: DataFile, columns: dict[int, Column]) -> None:
        """Real columns A and B, by their place in the matrix, are correlated as r(A,B) says."""
        stated = {column_names.loose(column.name): column for column in data.columns}
        real = [
            (i, column_names.split_off_unit(c.name)[0])
            for i, c in columns.items()
            if c.numbers.dtype == float
        ]
        for (i, a), (j, b) in permutations(real, 2):
            if r := stated.get(column_names.loose(f"r({a},{b})")):
                matrix[:, i, j] = matrix[:, j, i] = _values(data, r) * np.sqrt(
                    matrix[:, i, i] * matrix[:, j, j]
                )

    def _variance(self, data: DataFile, column: Column) -> np.ndarray:
        stated = next((u for own, u in self.beside if own.name == column.name), None)
        if stated is None:
            cause = f"the file has no column {quote(f'u({column.name})')} for the standard uncertainty"
            raise RfuncError(cause, "Use `value:` with `u:`, or with `U:` and `k:`, instead of `from:`.")
        units = [column_names.plain_unit(written_unit(each) or each.unit) for each in (column, stated)]
        # A bare u(K) is in the unit of K, unless that is a percent sign which was divided out.
        if units[0] != units[1] and (units[1] or written_unit(column) == "%"):
            raise RfuncError(f"{quote(stated.name)} is not in the unit of {quote(column.name)}", _REMEDY)
        if units[1] == "%" and written_unit(column) != written_unit(stated):
            raise RfuncError(f"only one of {quote(column.name)} and its u has percent signs", _REMEDY)
        return _uncertainties(data, stated)[:, None, None] ** 2

    def _fill(self, matrix: np.ndarray, data: DataFile, columns: Sequence[Column]) -> None:
        order = self._order()
        stated = {(i, j): column for i, j, column in self.entries}
        if len(stated) < len(self.entries) or not all(0 <= k < 2 * len(order) for ij in stated for k in ij):
            raise RfuncError("the CV[i,j] columns do not match the file's complex columns", _REMEDY)
        wanted = []
        for column in columns:
            if column.name not in order:
                raise RfuncError(f"the file states no covariance for {quote(column.name)}", _REMEDY)
            wanted += [2 * order.index(column.name) + part for part in (0, 1)]
        for row, i in enumerate(wanted):
            for col, j in enumerate(wanted):
                if entry := stated.get((i, j)) or stated.get((j, i)):
                    matrix[:, row, col] = _values(data, entry)

    def _order(self) -> list[str]:
        """The parameters as the indices count them, whatever the order of the columns: S11, S21, S12, S22."""
        present = [pair.column.name for pair in self.pairs]
        if len(present) == 1:
            return present
        found = [each[1:] for name in present if (each := column_names.indices(name)) and each[0] == "S"]
        ports = sorted({port for both in found for port in both})
        order = [column_names.parameter("S", row, column) for column in ports for row in ports]
        if not set(order) <= set(present):
            cause = "the file lacks part of the S matrix, so it is unclear what the indices of CV[i,j] count"
            raise RfuncError(cause, _REMEDY)
        return order


def _values(data: DataFile, column: Column) -> np.ndarray:
    """Of the column as `data` has it, which may be a selection of the rows that were read."""
    column = next(own for own in data.columns + data.unlisted if own.name == column.name)
    if column.problem:
        raise RfuncError(column.problem.cause, column.problem.remedy, data.name, column.problem.line)
    return column.values


def _uncertainties(data: DataFile, column: Column) -> np.ndarray:
    u = _values(data, column)
    for line in data.lines[u < 0][:1]:
        raise RfuncError(f"the uncertainty {quote(column.name)} is negative", _REMEDY, line=int(line))
    return u


def _from_uncertainties(data: DataFile, pair: Pair) -> np.ndarray:
    """The covariance of re and im: J V J^T, with J the derivatives of the value by its two parts."""
    value, stated = _values(data, pair.column), pair.uncertainties
    direction = np.exp(1j * np.angle(value))
    angle = np.pi / 180 if pair.kinds[1] != "rad" else 1.0
    slopes = {
        "re": np.ones_like(value),
        "im": np.full_like(value, 1j),
        "mag": direction,
        "db": value * np.log(10) / 20,
        "deg": 1j * value * np.pi / 180,
        "rad": 1j * value,
        "phase": 1j * value * angle,  # no unit of its own: that of the phase
    }
    if pair.kinds[0] == "db" and "mag" in stated:
        raise RfuncError(
            f"{quote(stated['mag'].name)} may be linear or in dB", "State its unit in the header."
        )
    sizes = [kind for kind in ("mag", "db") if kind in stated]
    angles = [kind for kind in ("deg", "rad", "phase") if kind in stated]
    kinds = ["re", "im"] if {"re", "im"} <= stated.keys() else sizes[:1] + angles[:1]
    if len(kinds) < 2:
        cause = f"the file does not state the uncertainty of both parts of {quote(pair.column.name)}"
        raise RfuncError(cause, _REMEDY)
    steps = []
    for kind in kinds:
        step = slopes[kind] * _uncertainties(data, stated[kind])
        steps.append(np.stack([step.real, step.imag], axis=-1))
    a, b = steps
    coefficient = stated.get("r rectangular" if kinds[0] == "re" else "r polar") or stated.get("r")
    if coefficient is None and (other := stated.keys() & CORRELATIONS):
        cause = f"{quote(stated[other.pop()].name)} is between other parts than the uncertainties are of"
        raise RfuncError(cause, _REMEDY)
    r = _values(data, coefficient)[:, None, None] if coefficient else 0.0
    cross = a[:, :, None] * b[:, None, :]
    return a[:, :, None] * a[:, None, :] + b[:, :, None] * b[:, None, :] + r * (cross + cross.swapaxes(1, 2))


def check_covariance(matrix: np.ndarray, lines: np.ndarray) -> None:
    def refuse(bad: np.ndarray | np.bool_, what: str) -> None:
        if bad.any():
            raise RfuncError(f"the stated covariance {what}", _REMEDY, line=int(lines[np.argmax(bad)]))

    variance = np.diagonal(matrix, axis1=1, axis2=2)
    refuse((variance < 0).any(axis=1), "has a negative variance")
    scale = np.sqrt(variance)
    # A covariance beside a zero variance becomes infinite here, as it should.
    correlation = np.where(matrix == 0, 0.0, matrix / scale[:, :, None] / scale[:, None, :])
    refuse(~(np.abs(correlation) <= 1 + _ROUNDING).all(axis=(1, 2)), "implies a correlation beyond 1")
    refuse(
        (np.abs(correlation - correlation.swapaxes(1, 2)) > _ROUNDING).any(axis=(1, 2)), "is not symmetric"
    )
    refuse(np.linalg.eigvalsh(correlation)[:, 0] < -_ROUNDING, "is not positive semi-definite")
