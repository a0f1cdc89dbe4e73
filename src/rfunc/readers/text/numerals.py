"""Numbers as instruments and people write them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from rfunc.errors import RfuncError
from rfunc.notices import Notice
from rfunc.readers.text.decoding import EXPORT_AGAIN, quote

_EXPONENT = r"(?:[eE][+-]?\d+|[dD][+-]\d+)?"
_POINT = re.compile(rf"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+){_EXPONENT}|(?i:inf|infinity|nan))", re.ASCII)
_COMMA = re.compile(rf"[+-]?\d*,\d+{_EXPONENT}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
# 1,234 is a little over one in Berlin and over a thousand in Boston.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAIN = re.compile(r"[-+0-9eE., \t]*")
_START = re.compile(r"[\s\"',;|]*[+-]?[.,]?\d")

# Lines to try at once. Any that are not all plain are read one by one, which names the fault.
BLOCK = 256
_BLOCK_CHARACTERS = 1_000_000


def is_number(cell: str) -> bool:
    return bool(_POINT.fullmatch(cell) or _COMMA.fullmatch(cell) or _GROUPED.fullmatch(cell))


def starts_with_number(text: str) -> bool:
    return bool(_START.match(text))


def polar(magnitude: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    return magnitude * np.exp(1j * np.radians(degrees))


def complex_values(first: np.ndarray, second: np.ndarray, format: str, lines: np.ndarray) -> np.ndarray:
    """From pairs in the format RI, MA or DB, with a line for each row."""
    if format == "RI":
        return first + 1j * second
    if format == "MA" and np.any(first < 0):
        line = int(lines[np.nonzero(first < 0)[0][0]])
        raise RfuncError("a magnitude is negative", "Correct the format that the file states.", line=line)
    return polar(10 ** (first / 20) if format == "DB" else first, second)


class Numerals:
    """Reads the numbers of one table, which must agree on a decimal mark; `check` says if they did."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[int, str]] = {}  # decimal mark -> line and cell of its first use
        self._comma_is_decimal = False

    def number(self, cell: str, line: int) -> float | None:
        """The value of a cell, or None if it is no number."""
        if _POINT.fullmatch(cell):
            mark = "." if "." in cell else ""
            plain = cell
        elif _COMMA.fullmatch(cell):
            mark, plain = ",", cell.replace(",", ".")
        elif grouped := _GROUPED.fullmatch(cell):
            mark = grouped[2] or {",": ".", ".": ","}.get(grouped[1], "")
            plain = cell.replace(grouped[1], "").replace(",", ".")
        else:
            return None
        if mark:
            self._first.setdefault(mark, (line, cell))
        if mark == "," and not _EITHER.fullmatch(cell):
            self._comma_is_decimal = True
        return float(plain.lower().replace("d", "e"))

    def plain_row(self, cells: list[str]) -> list[float] | None:
        """The fast path: a row of ordinary numbers that tells nothing new about the decimal mark."""
        joined = "\t".join(cells)
        if not _PLAIN.fullmatch(joined) or ("." in joined and "." not in self._first):
            return None
        if "," in joined:
            if not self._comma_is_decimal:
                return None
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            return list(map(float, cells))
        except ValueError:
            return None

    def plain_block(self, lines: list[str], delimiter: str) -> tuple[list[int], np.ndarray] | None:
        """As `plain_row`, for many lines at once: how many numbers each line has, and all of them."""
        if "." not in self._first and not self._comma_is_decimal:
            return None
        if sum(map(len, lines)) > _BLOCK_CHARACTERS:
            return None
        text = "\n".join(lines)
        marks = "." * ("." in self._first) + "," * (self._comma_is_decimal and delimiter in ";\t")
        if text.encode().translate(None, f"-+0123456789eE \t\n{marks}{delimiter}".encode()):
            return None
        if "," in marks:
            text = text.replace(",", ".")
        lines, separator = text.split("\n"), None if delimiter == " " else delimiter
        if not all(map(str.strip, lines)):
            return None
        with suppress(ValueError):  # faster, but only for lines of one length
            values = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
            return [values.shape[1]] * len(lines), values.ravel()
        rows = [line.split(separator) for line in lines]
        try:
            return list(map(len, rows)), np.array(list(map(float, chain.from_iterable(rows))))
        except ValueError:
            return None

    def row(self, cells: list[str], line: int) -> list[float]:
        """A row that must hold only numbers."""
        values = self.plain_row(cells)
        if values is None:
            values = []
            for cell in cells:
                value = self.number(cell, line)
                if value is None:
                    raise RfuncError(f"{quote(cell)} is not a number", EXPORT_AGAIN, line=line)
                values.append(value)
        return values

    def check(self) -> None:
        remedy = "Save the numbers with decimal points and without thousands separators."
        if len(self._first) == 2:
            (early, one), (line, other) = sorted(self._first.values())
            raise RfuncError(
                f"{quote(other)} and {quote(one)} (line {early}) disagree about the decimal mark",
                remedy,
                line=line,
            )
        if "," in self._first and not self._comma_is_decimal:
            line, cell = self._first[","]
            raise RfuncError(
                f"{quote(cell)} is ambiguous: its comma may mark decimals or thousands", remedy, line=line
            )


def check_last_number(cell: str, above: Sequence[str], line: int) -> list[Notice]:
    """Judge the number that ends a file without a line end, against the numbers above it.

    Many whole files lack the last line end, so only the number's shape can show that it was cut.
    Returns a warning where the evidence is weak.
    """
    shapes = [_shape(other) for other in above if is_number(other)]
    if not shapes or not is_number(cell):
        return []
    decimals, exponent = _shape(cell)
    fewest = min(shape[0] for shape in shapes)
    lost_exponent = exponent < min(shape[1] for shape in shapes)
    lost_decimals = decimals < fewest and not exponent
    fixed_format = len(shapes) >= 3 and len(set(shapes)) == 1 and fewest >= 4
    far_shorter = fewest >= 5 and decimals <= fewest - 3
    cause = f"the file ends without a line end in {quote(cell)}, which is shorter than the numbers above it"
    if lost_exponent or (lost_decimals and (fixed_format or far_shorter)):
        raise RfuncError(cause, f"{EXPORT_AGAIN} If the number is whole, add a line end.", line=line)
    if lost_decimals:
        return [Notice("cut_short", f"At line {line} {cause}.", "Check that it is not half-written.")]
    return []


def _shape(cell: str) -> tuple[int, int]:
    """The number of decimals and of exponent digits."""
    mantissa, _, exponent = cell.lower().replace("d", "e").replace(",", ".").partition("e")
    return len(mantissa.partition(".")[2]), len(exponent.lstrip("+-"))
