"""Splitting the lines of a text table into cells."""

from __future__ import annotations

import csv
import re

from rfunc.errors import RfuncError
from rfunc.readers.text.column_names import UNIT
from rfunc.readers.text.frequency import split_unit
from rfunc.readers.text.numerals import is_number, starts_with_number

# In order of preference; a space stands for any run of white space.
DELIMITERS = (";", "\t", "|", ",", " ")

_BLANK = re.compile(r'[\s,;|"]*|[\s|+:]*+[-=_*~─═]{3}[-=_*~─═\s|+:,;]*')
_SPACE_BEFORE_HERTZ = re.compile(r"(?<=[\d.]) (?=[kmg]?hz\b)", re.IGNORECASE)
_WITH_UNIT = re.compile(rf"(.{{0,40}}?[\d.]) ?({UNIT.pattern})")
_SPACE_BEFORE_UNIT = re.compile(rf"(?<=[\d.]) +(?=(?:{UNIT.pattern})(?!\S))")
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t]) ?"[^"]*$')
_NUMBER_CELL = re.compile(r'(?:^|[,;\t]) *"?[+-]?[\d.][\d.eE+-]*"? *[,;\t]')
_DATE = re.compile(
    r"\s*\"?(?:\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?!\d)|\d{1,2}:\d\d"
    r"|\d{1,2}[a-z.]{0,2}[ -](?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]))",
    re.IGNORECASE,
)
# What a spreadsheet or an instrument writes where a number should be.
_FAILED = re.compile(
    r'[\s",;]*(?:#(?:[A-Z/0]+[!?]|N/?[AV]|#+[,;\t]|##+ [-+.,\deE ]+$)|(?i:n/a|nan|ovld|err:\d+)\b)'
)


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes and surrounding space."""
    if delimiter == " ":
        if "z" in line or "Z" in line:
            line = _SPACE_BEFORE_HERTZ.sub("", line)
        return [a or b for a, b in _WORDS.findall(line)] if '"' in line else line.split()
    if delimiter == "|":
        line = line.strip().removeprefix("|")
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        raise RfuncError("a quoted cell is too long", "Check that this is the right file.") from None


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that spreadsheets and some instruments leave at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def is_blank(line: str) -> bool:
    """An empty line, an empty spreadsheet row or a ruled line."""
    return bool(_BLANK.fullmatch(line))


def is_date(line: str) -> bool:
    return bool(_DATE.match(line))


def has_failed(text: str) -> bool:
    return bool(_FAILED.match(text))


def is_damaged_number(text: str) -> bool:
    """Whether a line above one column of numbers is what became of its first, and so no heading."""
    *words, last = text.strip(' \t",;').split() or [""]
    is_decimal = is_number(last) and not last.isdecimal()
    return has_failed(text) or (not is_date(text) and (is_decimal if words else starts_with_number(last)))


def is_value(cell: str) -> bool:
    """A number, or a frequency with its unit."""
    return is_number(split_unit(cell)[0])


def number_and_unit(cell: str) -> tuple[str, str]:
    """`0.97 mW` as its number and unit; any other cell as it is."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match and is_number(match[1]) else (cell, "")


def is_reading(cell: str) -> bool:
    """A number, with or without a unit. `is_value` is stricter, as `10 dB` may as well head a column."""
    return is_number(number_and_unit(cell)[0])


def glue_units(line: str) -> str:
    """Keep a number and its unit in one cell, where spaces separate the cells."""
    return _SPACE_BEFORE_UNIT.sub("", line)


def join_quoted(lines: list[str]) -> None:
    """Rejoin a quoted cell that holds line breaks, leaving empty lines so that line numbers stay true."""
    for index, line in enumerate(lines):
        if line.count('"') % 2 == 0 or not _OPEN_QUOTE.search(line):
            continue
        quotes = 1
        for end in range(index + 1, min(index + 30, len(lines))):
            # A stray quote, such as a ditto mark, must not swallow the rows below it.
            if _NUMBER_CELL.search(lines[end]):
                break
            quotes += lines[end].count('"')
            if quotes % 2 == 0:
                lines[index : end + 1] = [" ".join(lines[index : end + 1])] + [""] * (end - index)
                break
