"""A column of a data file, which knows the rows in which it cannot be used."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from rfunc.errors import RfuncError
from rfunc.readers.text import column_names
from rfunc.readers.text.decoding import quote, setting

# -200 dB, with room for rounding: what analysers write for a parameter they did not measure.
_PLACEHOLDER = 1.0001e-10
# SCPI instruments answer 9.9E37 for an overload and 9.91E37 for "not a number".
OVERLOAD = 9.89e37

LEAVE_OUT = f"leave the row out with {setting('exclude')}"
SKIP_EMPTY = f"If an empty cell is no reading, say {setting('empty', 'skip')}."


@dataclass(frozen=True)
class Fault:
    rows: np.ndarray  # true where it holds
    cause: str  # "{cell}" stands for the text of the first such cell
    remedy: str
    is_gap: bool = False  # nothing was written there


@dataclass
class Column:
    name: str
    numbers: np.ndarray  # float64 or complex128; NaN for an empty cell or a word
    lines: np.ndarray
    position: int | None = None  # from 1, as in the file; None where derived from several columns
    unit: str = ""  # as the header or the cells state it; never applied to the values
    aliases: tuple[str, ...] = ()
    cells: np.ndarray | None = None  # the text of each cell, where any is a word or has a unit
    cell_units: np.ndarray | None = None  # of each cell, where any has one; None for a cell without a number
    dof: np.ndarray | None = None  # of the stated uncertainty, in each row
    polar: bool = False  # whether the uncertainty is stated in magnitude and phase
    # These are raised only on use, so that a gap elsewhere does no harm.
    faults: tuple[Fault, ...] = ()
    refusal: RfuncError | None = None  # of the whole column

    @property
    def is_text(self) -> bool:
        """Whether its words are at least as many as its numbers."""
        if self.cells is None:
            return False
        numbers = int(np.count_nonzero(~np.isnan(self.numbers)))
        return bool(np.count_nonzero(self.cells != "") >= max(1, 2 * numbers))

    @property
    def values(self) -> np.ndarray:
        """Its numbers, or the cells of a column of text."""
        return self.cells if self.cells is not None and self.is_text else self.numbers

    @property
    def placeholder(self) -> bool:
        is_parameter = np.iscomplexobj(self.numbers) and column_names.is_s_parameter(self.name)
        return is_parameter and bool(np.all(np.abs(self.numbers) <= _PLACEHOLDER))

    @property
    def empty(self) -> np.ndarray:
        """The rows in which nothing was written. A damaged cell, or half a complex pair, is not empty."""
        return self._rows(gaps=True) & ~self._rows(gaps=False)

    @property
    def damage(self) -> RfuncError | None:
        """Why it cannot be used, even if its empty cells are skipped."""
        return self.refusal or self._first(gaps=False) or self.mixed_units

    @property
    def problem(self) -> RfuncError | None:
        """Why it cannot be used."""
        return self.damage or self._first(gaps=True)

    def select(self, rows: np.ndarray) -> Column:
        return replace(
            self,
            numbers=self.numbers[rows],
            lines=self.lines[rows],
            cells=None if self.cells is None else self.cells[rows],
            cell_units=None if self.cell_units is None else self.cell_units[rows],
            dof=None if self.dof is None else self.dof[rows],
            faults=tuple(replace(fault, rows=fault.rows[rows]) for fault in self.faults),
        ).with_cell_unit()

    def with_cell_unit(self) -> Column:
        """For readers: take the unit from the cells. A percentage has become a plain ratio."""
        if self.cell_units is not None and (unit := next(filter(None, self.cell_units), "")):
            self.unit = unit.replace("%", "")
        return self

    def add_fault(self, rows: np.ndarray, cause: str, remedy: str, *, is_gap: bool = False) -> None:
        """For readers. The faults added first are reported first."""
        if rows.any():
            self.faults += (Fault(rows, cause, remedy, is_gap),)

    def check_numbers(self, empty: np.ndarray | None = None) -> Column:
        """For readers: add the faults that the numbers show. `empty` are the rows where nothing stands."""
        size, what = np.abs(self.numbers), f"the value of {quote(self.name)} is"
        missing = np.isnan(size)
        if empty is not None:
            self.add_fault(empty, f"{what} empty", f"Fill it in. {SKIP_EMPTY}", is_gap=True)
            missing &= ~empty
        remedy = f"Correct the value, or {LEAVE_OUT}."
        self.add_fault(missing, f"{what} not a number", remedy)
        overload = np.isinf(size) | ((size > OVERLOAD) & (size < 1e38))
        self.add_fault(overload, f"{what} infinite or an instrument's overload code", remedy)
        return self

    @property
    def mixed_units(self) -> RfuncError | None:
        if self.cell_units is None or self.cells is None:
            return None
        rows = [row for row in np.argsort(self.lines).tolist() if self.cell_units[row] is not None]
        units = {unit: column_names.plain_unit(unit) for unit in set(self.cell_units[rows])}
        other = next(
            (row for row in rows if units[self.cell_units[row]] != units[self.cell_units[rows[0]]]), None
        )
        if other is None:
            return None
        cause = (
            f"the column {quote(self.name)} mixes units: {quote(self.cells[other])} here, "
            f"and {quote(self.cells[rows[0]])} in line {self.lines[rows[0]]}"
        )
        remedy = f"Nothing is converted: give every cell one unit, or choose rows with {setting('where')}."
        return RfuncError(cause, remedy, line=int(self.lines[other]))

    def _rows(self, *, gaps: bool) -> np.ndarray:
        rows = np.zeros(len(self.lines), bool)
        for fault in self.faults:
            if fault.is_gap == gaps:
                rows |= fault.rows
        return rows

    def _first(self, *, gaps: bool) -> RfuncError | None:
        for fault in self.faults:
            if fault.is_gap == gaps and fault.rows.any():
                row = np.flatnonzero(fault.rows)[np.argmin(self.lines[fault.rows])]
                cell = "" if self.cells is None else quote(self.cells[row])
                return RfuncError(
                    fault.cause.replace("{cell}", cell), fault.remedy, line=int(self.lines[row])
                )
        return None


def numeric_column(name: str, values: np.ndarray, lines: np.ndarray) -> Column:
    return Column(name, values, lines).check_numbers()
