"""Keysight CSV: PNA and FieldFox blocks between BEGIN and END, and the ENA's block for each trace."""

from __future__ import annotations

import re

from rfunc.errors import RfuncError
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.tables.cells import is_blank, split, trimmed
from rfunc.readers.tables.header import Header
from rfunc.readers.tables.rows import Table, read_table
from rfunc.readers.tables.text_table import to_data_file
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN, line_after, quote
from rfunc.readers.text.frequency import says_frequency, unit_in
from rfunc.readers.text.numerals import starts_with_number
from rfunc.readers.text.signatures import BEGIN, TRACE

_END = re.compile(r'\s*"?END(?: +\w+)?[\s",;]*', re.IGNORECASE)
_FIELDFOX = re.compile(r'"?! *(DATA UNIT|FREQ UNIT|DATA) +(.*)')


def read_blocks(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    starts = _starts(lines, BEGIN)
    tables: list[Table] = []
    unit, format = None, "Keysight CSV"
    for previous, start, limit in _chosen(lines, starts, options):
        end = next((i for i in range(start + 1, limit) if _END.fullmatch(lines[i])), None)
        if end is None:
            last = next(i for i in range(limit - 1, start - 1, -1) if lines[i].strip())
            raise RfuncError(
                f"the block that begins at line {start + 1} has no END", EXPORT_AGAIN, line=last + 1
            )
        table = read_table(lines, start + 1, end, options)
        settings = {m[1]: (i, m[2]) for i in range(previous, start) if (m := _FIELDFOX.match(lines[i]))}
        if table.header and not table.header.frequency_columns and "DATA" in settings:
            table.header = None  # a FieldFox has none here, so this is a damaged row
        _check_strays(lines, table, start, end, limit)
        if table.header is None and "DATA" in settings:
            format = "Keysight FieldFox CSV"
            unit = unit_in(settings["FREQ UNIT"][1]) if "FREQ UNIT" in settings else unit
            table.header = _fieldfox_header(table, settings)
        tables.append(_counted(table, tables))
    return to_data_file(tables, name, format, options, unit, network=True)


def read_traces(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    blocks = _chosen(lines, _starts(lines, TRACE), options)
    tables: list[Table] = []
    for _, start, limit in blocks:
        table = read_table(lines, start + 1, limit, options)
        if table.header and len(blocks) > 1:
            trace = TRACE.sub(r"\1", lines[start])
            table.header.names[1:] = [f"{trace} {heading}" for heading in table.header.names[1:]]
        tables.append(_counted(table, tables))
    return to_data_file(tables, name, "Keysight ENA CSV", options, network=True)


def _check_strays(lines: list[str], table: Table, start: int, end: int, limit: int) -> None:
    # Inside a block there is nothing but its header and its rows.
    above = range(start + 1, table.lines[0] - 1) if table.header is None else ()
    for index in (
        *(i for i in above if not says_frequency(lines[i][:200])),
        *range(table.lines[-1], end),
    ):
        if not is_blank(lines[index]) and not lines[index].lstrip().startswith("!"):
            raise RfuncError(f"{quote(lines[index])} is not a row", EXPORT_AGAIN, line=index + 1)
    for index in range(end + 1, limit):
        text = lines[index].strip()
        if starts_with_number(text) or (text and "BEGIN ".startswith(text[:6])):
            raise RfuncError(f"{quote(text)} stands outside any whole block", EXPORT_AGAIN, line=index + 1)


def _starts(lines: list[str], mark: re.Pattern[str]) -> list[int]:
    starts = [index for index, line in enumerate(lines) if mark.fullmatch(line)]
    bounds.check(len(starts), bounds.BLOCKS, "blocks")
    if not starts:
        raise RfuncError("the line that should begin the data is damaged", EXPORT_AGAIN)
    return starts


def _chosen(lines: list[str], starts: list[int], options: ReadOptions) -> list[tuple[int, int, int]]:
    """For each block to read: where the one before it starts, where it does, and where the next does."""
    blocks = list(zip([0, *starts], starts, [*starts[1:], len(lines)], strict=False))
    if not options.after:
        return blocks
    marker = line_after(lines, options.after) - 1
    # The marker may be the block's own header, just below its start.
    chosen = [block for block in blocks if block[1] + 1 >= marker][:1]
    if not chosen:
        raise RfuncError(
            "no block of data follows this line", "Name a line above the block.", line=marker + 1
        )
    return chosen


def _counted(table: Table, earlier: list[Table]) -> Table:
    both = [*earlier, table]
    bounds.check(sum(each.values.size for each in both), bounds.NUMBERS, "numbers")
    bounds.check(sum(each.values.shape[1] for each in both), bounds.COLUMNS, "columns")
    return table


def _fieldfox_header(table: Table, settings: dict[str, tuple[int, str]]) -> Header | None:
    """A FieldFox names its columns and their unit in comments above BEGIN."""
    index, text = settings["DATA"]
    headings = [heading.strip('"')[:200] for heading in trimmed(split(text, table.delimiter))]
    if len(headings) != table.values.shape[1]:
        return None
    units = trimmed(split(settings.get("DATA UNIT", (0, ""))[1].replace('"', ""), table.delimiter))
    if len(units) != len(headings) - 1:
        units = [units[0] if len(units) == 1 else ""] * (len(headings) - 1)
    return Header(index, headings, ["", *(unit[:20] for unit in units)])
