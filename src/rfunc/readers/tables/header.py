"""Finding the header that fits a table's first row."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rfunc.readers.tables.cells import (
    is_damaged_number,
    is_date,
    is_reading,
    is_value,
    number_and_unit,
    split,
    trimmed,
)
from rfunc.readers.tables.two_rows import common_names, over_parts
from rfunc.readers.text.column_names import UNIT, split_off_unit
from rfunc.readers.text.frequency import UNITS, says_frequency

# How many lines above the first row may hold the header.
REACH = 4

_COMMENT_MARK = re.compile(r"^ *(?:[!#%]+(?![,;\t])|//) *")
_PROSE = {"and", "at", "by", "for", "from", "in", "is", "of", "the", "to", "versus", "vs", "vs.", "with"}
NOTE_HEADING = re.compile(r"note|comment|remark|bemerk|kommentar", re.IGNORECASE)
_PORT_PAIR = re.compile(r"(?<![A-Za-z])S\d{1,2}$")


@dataclass
class Header:
    index: int  # of its line
    names: list[str]
    units: list[str]  # from a unit row; empty strings without one
    aliases: dict[int, tuple[str, ...]] = field(default_factory=dict)  # by column
    depth: int = 0  # how many lines below it belong to it

    @property
    def labels(self) -> list[str]:
        """Names with the unit row's units."""
        return [f"{n} ({u})".strip() if u else n for n, u in zip(self.names, self.units, strict=True)]

    @property
    def frequency_columns(self) -> list[int]:
        """The columns that say most plainly that they hold the frequency."""
        ranks = [says_frequency(label) for label in self.labels]
        best = max(ranks)
        return [index for index, rank in enumerate(ranks) if rank == best and rank]

    def join(self, column: int, common: str, own: str) -> None:
        """Name a column `S11 Re`, or `P Run 1 (mW)`. Its own name still finds it."""
        bare, unit = split_off_unit(common)
        name = own if own.startswith(f"{bare} ") else f"{bare} {own}".strip()
        self.names[column] = f"{name} ({unit})" if unit and not split_off_unit(own)[1] else name
        self.aliases[column] = (own,) if own else ()


def find_header(
    above: Sequence[tuple[int, str]], row: list[str], delimiter: str, widest: int
) -> Header | None:
    """The header among the lines above `row`, which come nearest first as index and text.

    `widest` is the most cells in any of the next rows, which may hold a note that this one lacks.
    """
    fitting = [_fit(line, row, delimiter, widest) for _, line in above]
    for distance, names in enumerate(fitting):
        # Further up, "Frequency, 18 GHz" is a setting and no header.
        if not names or (distance and fitting[0] and any(map(is_value, names))):
            continue
        if distance == 0 and any(fitting[1:2]) and _is_unit_row(names, fitting[1] or []):
            continue
        header = Header(above[distance][0], names, [""] * len(names))
        if distance:
            header.units = _units(above[distance - 1][1], fitting[distance - 1], header, delimiter)
            header.depth = any(header.units)
        if header.frequency_columns or (distance == 1 and any(header.units) and _names_all(names, row)):
            return _with_second_row(header, above, distance, delimiter)
    # A header that does not mention frequency is believed only right above the rows, and if complete.
    if fitting and fitting[0] and _names_all(fitting[0], row):
        return _with_second_row(Header(above[0][0], fitting[0], [""] * len(fitting[0])), above, 0, delimiter)
    return None


def single_header(above: Sequence[tuple[int, str]], delimiter: str, width: int) -> Header | None:
    """The name, and perhaps the unit, above one column of numbers, which is the last of `width`."""
    found = []
    for index, line in above[:2]:
        *before, cell = trimmed(split(_COMMENT_MARK.sub("", line), delimiter)) or [""]
        if any(before) or len(before) != width - 1 or not cell or is_date(cell) or is_damaged_number(line):
            break
        found.append((index, _clean(cell)))
    if not found:
        return None
    unit = found.pop(0)[1].strip("()[] ") if len(found) == 2 and _is_unit(found[0][1]) else ""
    blank = [""] * (width - 1)
    return Header(found[0][0], [*blank, found[0][1]], [*blank, unit], depth=bool(unit))


def _with_second_row(
    header: Header, above: Sequence[tuple[int, str]], distance: int, delimiter: str
) -> Header:
    """Join a name that spans several columns to their own names below it, whichever row the header is."""
    width = len(header.names)

    def cells(distance: int) -> list[str]:
        found = split(_COMMENT_MARK.sub("", above[distance][1]), delimiter)[:width]
        return [_clean(cell) for cell in found] + [""] * (width - len(found))

    if delimiter == " ":  # spaces do not show what stands above what
        return header
    between = [near for near in range(distance - 1, -1, -1) if not any(map(is_reading, cells(near)))][:2]
    spans = ((near, common) for near in between if (common := common_names(header.names, cells(near))))
    if span := next(spans, None):
        near, header.names = span
        header.units, header.depth = [""] * width, distance - near
        for column, cell in enumerate(cells(near)):
            if _is_unit(cell):
                header.units[column] = _unit(cell)
            elif says_frequency(header.names[column]) < 3:
                header.join(column, header.names[column], cell)
        for other in set(between) - {near}:
            if any(units := _units(above[other][1], None, header, delimiter)):
                header.units = [a or b for a, b in zip(units, header.units, strict=True)]
                header.depth = distance - min(between)
    elif distance + 1 < len(above) and above[distance + 1][0] == header.index - 1:
        for column, name in over_parts(cells(distance + 1), header.names).items():
            header.join(column, name, header.names[column])
    return header


def _names_all(names: list[str], row: list[str]) -> bool:
    # The first column may be a nameless row index.
    named = all(name or not cell for name, cell in zip(names[1:], row[1:], strict=False))
    return named and not any(map(is_value, names)) and not any(map(_is_like, names, row))


def _is_like(name: str, cell: str) -> bool:
    """A damaged row of a log may have no number either, but has the label, date or unit of the next."""
    unit = number_and_unit(name)[1]
    same_kind = (is_date(name) and is_date(cell)) or (unit and unit == number_and_unit(cell)[1])
    return bool(name and (name == cell or same_kind))


def _is_unit(cell: str) -> bool:
    return cell in ("", "-", "1") or cell[0] + cell[-1] in ("()", "[]") or bool(UNIT.fullmatch(cell))


def _unit(cell: str) -> str:
    return "" if cell in ("-", "1") else _clean(cell).strip("()[] ")


def _is_unit_row(cells: list[str], names: list[str]) -> bool:
    return all(map(_is_unit, cells)) or any(
        cell.strip("()[]").lower() in UNITS and says_frequency(name)
        for cell, name in zip(cells, names, strict=False)
    )


def _units(line: str, fitted: list[str] | None, header: Header, delimiter: str) -> list[str]:
    """The units that the line below the header gives its columns."""
    width = len(header.names)
    cells = fitted or trimmed(split(_COMMENT_MARK.sub("", line), delimiter))
    if len(cells) > width or not _is_unit_row(cells, header.names):
        return [""] * width
    units = list(map(_unit, cells))
    if delimiter == " " and len(cells) < width:
        # Spaces do not show which columns have no unit; only a frequency unit finds its own column.
        hertz = [unit for unit in units if unit.lower() in UNITS]
        columns = header.frequency_columns if len(hertz) == 1 else []
        return [hertz[0] if index in columns else "" for index in range(width)]
    return units + [""] * (width - len(units))


def _fit(line: str, row: list[str], delimiter: str, widest: int) -> list[str] | None:
    """The line as one name for each column, if it can be split that way."""
    filled = len(trimmed(row))
    for cells in _splittings(line, delimiter):
        names = trimmed(cells)
        if sum(map(bool, names)) < 2 or len(cells) < filled:
            continue
        spare = names[len(row) :]
        if spare and len(names) != widest and not all(map(NOTE_HEADING.search, spare)):
            continue
        names = [_clean(name) for name in names] + [""] * (filled - len(names))
        # Numbers may head columns (run 1, 2, 3), but only beside a name for the frequency.
        if not any(map(is_value, names)) or any(says_frequency(name) == 3 for name in names):
            return names
    return None


def _clean(name: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in name[:200]).split())


def _splittings(line: str, delimiter: str) -> Iterator[list[str]]:
    if line.startswith('"#'):
        line = '"' + line[2:]
    line = _COMMENT_MARK.sub("", line)
    if delimiter != " ":
        cells = split(line, delimiter)
        yield _rejoin_indices(cells) if delimiter == "," else cells
        if delimiter in line:
            return
    yield [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if ";" in line or len(_rejoin_indices(split(line, ","))) > 1:
        yield split(line, ";") if ";" in line else _rejoin_indices(split(line, ","))
        return
    for attach_all_units in (False, True):
        words = _attach_units(split(line, " "), attach_all_units)
        if not _PROSE.intersection(word.lower() for word in words):
            yield words


def _rejoin_indices(cells: list[str]) -> list[str]:
    """Undo a split at the comma of an unquoted `S[1,1]`, `r(Re,Im)` or `S1,1 Mag`."""
    joined: list[str] = []
    for cell in cells:
        last = joined[-1] if joined and len(joined[-1]) < 200 else ""
        is_open = last.count("[") + last.count("(") > last.count("]") + last.count(")")
        if is_open or (_PORT_PAIR.search(last) and cell[:1].isdigit()):
            joined[-1] += "," + cell
        else:
            joined.append(cell)
    return joined


def _attach_units(words: list[str], attach_all: bool) -> list[str]:
    """Keep `Freq (GHz)`, `f / MHz` and `Frequency in GHz` together in a header split at spaces."""
    if all(map(_is_unit, words)):
        return words
    names: list[str] = []
    for word, following in zip(words, [*words[1:], ""], strict=True):
        last = names[-1] if names and len(names[-1]) < 200 else ""
        is_unit = word.lower() in UNITS or (attach_all and len(word) > 1 and UNIT.fullmatch(word))
        leads_to_unit = word in ("/", "in") and UNIT.fullmatch(following)
        continues = last.endswith((" /", " in")) or last.count("(") > last.count(")")
        if last and (word.startswith(("(", "[")) or is_unit or leads_to_unit or continues):
            names[-1] += " " + word
        else:
            names.append(word)
    return names
