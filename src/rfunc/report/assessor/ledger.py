"""Lines of a sheet that repeat at every frequency, and whose formulas refer to each other."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from rfunc.report.base import Cell


class Entry(NamedTuple):
    value: Any  # text, a number, or an array over the points
    formula: str = ""  # made of `Ledger.cell`s; left out where the value is NaN
    format: str = ""


def number(values: Any, formula: str = "", digits: int = 3) -> Entry:
    """Shown with at least so many digits at the sweep's middling size."""
    sizes = np.abs(np.atleast_1d(values))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    decimals = digits - 1 - math.floor(math.log10(np.median(sizes))) if len(sizes) else 0
    if not -6 <= decimals <= digits + 4:
        return Entry(values, formula, f"0.{'0' * (digits - 1)}E+00")
    return Entry(values, formula, f"0.{'0' * decimals}" if decimals > 0 else "0")


def beside(values: np.ndarray, u: np.ndarray, formula: str = "") -> Entry:
    """Shown to the place of their uncertainty, unless that is zero or needs an exponent."""
    format = number(u).format
    return Entry(values, formula, format if np.nansum(u) > 0 and "E" not in format else "")


class Ledger:
    def __init__(self, columns: Mapping[str, str]):
        self.headers = list(columns.values())
        self._letters = {key: chr(ord("A") + index) for index, key in enumerate(columns)}
        self.lines: list[dict[str, Entry]] = []
        self._styles: list[Any] = []

    def add(self, style: str = "", /, **entries: Any) -> int:
        """Returns the new line's index."""
        self.lines.append({})
        self._styles.append(style)
        self.put(len(self.lines) - 1, **entries)
        return len(self.lines) - 1

    def put(self, line: int, **entries: Any) -> None:
        self.lines[line] |= {key: x if isinstance(x, Entry) else Entry(x) for key, x in entries.items()}

    def value(self, column: str, line: int) -> Any:
        return self.lines[line][column].value

    def cell(self, column: str, line: int) -> str:
        """A reference, with a place for the row at which the line comes to stand."""
        return f"{self._letters[column]}{{0[{line}]}}"

    def cells(self, column: str, lines: Sequence[int]) -> str:
        """The arguments of a function such as SUM, with neighbours as ranges."""
        runs = ([line for _, line in run] for _, run in groupby(enumerate(lines), lambda x: x[1] - x[0]))
        return ",".join(":".join(self.cell(column, x) for x in sorted({run[0], run[-1]})) for run in runs)

    def numbers(self, first: int) -> range:
        """The rows of its lines, for `str.format` to put into references."""
        return range(first, first + len(self.lines))

    def rows(self, point: int, first: int, **fixed: Cell) -> Iterator[list[Cell]]:
        """At one point, starting at the sheet's row `first`. `fixed` are cells that every line has."""
        numbers = self.numbers(first)
        for line, style in zip(self.lines, self._styles, strict=True):
            cells = dict.fromkeys(self._letters, Cell(None)) | fixed
            for key, (value, formula, format) in line.items():
                if isinstance(value, np.ndarray):
                    value = value.item(point if value.size > 1 else 0)
                live = f"={formula.format(numbers)}" if formula and value == value else ""
                cells[key] = Cell(value, format, live, style)
            yield list(cells.values())
