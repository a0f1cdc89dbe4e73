"""Text tables: giving the columns their names and finding the frequency among them."""

from __future__ import annotations

from collections import Counter

import numpy as np

from rfunc.errors import RfuncError
from rfunc.notices import NOTE, Notice
from rfunc.readers.column import LEAVE_OUT, Column
from rfunc.readers.datafile import DataFile, ReadOptions, finish, unnamed
from rfunc.readers.tables.covariance import stated_covariance
from rfunc.readers.tables.pairs import find_pairs, with_colon
from rfunc.readers.tables.rows import Table, read_table
from rfunc.readers.text import column_names
from rfunc.readers.text.decoding import line_after, quote, setting
from rfunc.readers.text.frequency import UNITS, in_hertz, settle_unit, unit_in
from rfunc.units import same_sweep

_SEPARATED = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", " ": "spaces"}


def read_text_table(lines: list[str], name: str, options: ReadOptions) -> DataFile:
    table = chosen_table(lines, options)
    labels = table.header.labels if table.header else []
    if any(with_colon(label).startswith(("re:", "db:", "mag:")) for label in labels):
        unit = None if options.unit else "Hz"
        return to_data_file([table], name, "Rohde & Schwarz CSV", options, unit, network=True)
    format = (
        f"Table separated by {_SEPARATED[table.delimiter]}" if table.values.shape[1] > 1 else "One column"
    )
    # The columns of METAS's .sdatcv without its first lines. That format defines Freq in hertz.
    is_metas = (
        labels[:1] == ["Freq"] and {"S[1,1]re", "S[1,1]im", "CV[1,1]"} <= set(labels) and not options.unit
    )
    data = to_data_file([table], name, format, options, "Hz" if is_metas else None)
    if is_metas:
        data.notices.append(Notice(NOTE, "The header is that of METAS's format, so `Freq` is read in hertz."))
    if data.stated_covariance:
        data.format += ", with uncertainties"
    return data


def chosen_table(lines: list[str], options: ReadOptions) -> Table:
    start = line_after(lines, options.after) if options.after else 0
    return read_table(lines, start, len(lines), options, chosen=start > 0)


def to_data_file(
    tables: list[Table],
    name: str,
    format: str,
    options: ReadOptions,
    unit: str | None = None,
    *,
    network: bool = False,
) -> DataFile:
    """One or more tables over the same sweep, side by side. `unit` is what the format itself says."""
    data = DataFile(name, format, None, tables[0].lines, [])
    labels: list[str] = []
    offset = 0
    for table in tables:
        columns = _columns(table, offset)
        found = _frequency_columns(table, columns, offset, options, data)
        sweeps = [_hertz(table, index, columns[index], unit, options) for index in found]
        if table is tables[0]:
            data.frequency = sweeps[0] if sweeps else None
        elif data.frequency is None or not sweeps or not same_sweep(data.frequency, sweeps[0]):
            raise RfuncError(
                "this block's frequencies are not those of the first block",
                f"Choose one block by the line above it with {setting('after')}.",
                line=int(table.lines[0]),
            )
        if not all(same_sweep(sweeps[0], sweep) for sweep in sweeps[1:]):
            raise RfuncError(
                f"columns {' and '.join(str(index + 1) for index in found[:5])} hold different frequencies",
                f"Choose one, such as {setting('frequency', str(found[0] + 1))}.",
                line=_header_line(table),
            )
        own_labels = table.header.labels if table.header else [""] * len(columns)
        for index, (column, label) in enumerate(zip(columns, own_labels, strict=True)):
            if index in found:
                if not data.unlisted:
                    data.unlisted.append(column)
            elif label or column.is_text or not np.isnan(column.values).all():
                data.columns.append(column)
                labels.append(label)
        data.notices += table.notices
        data.notices += [_percent_note(columns[index], row) for index, row in table.percent.items()]
        offset += len(columns)

    pairs = find_pairs(data.columns, labels, data.lines)
    data.stated_covariance = stated_covariance(data.columns, pairs)
    # A listing shows a complex column as NAME.re and NAME.im; parts of those very names would show twice.
    shown = {f"{pair.column.name}.{part}" for pair in pairs for part in ("re", "im")}
    data.unlisted += [column for column in data.columns if column.name in shown]
    data.columns = [c for c in data.columns if c.name not in shown] + [pair.column for pair in pairs]
    return finish(data, network=network)


def _header_line(table: Table) -> int:
    return table.header.index + 1 if table.header else int(table.lines[0])


def _columns(table: Table, offset: int) -> list[Column]:
    blank = [""] * table.values.shape[1]
    headings, labels = (table.header.names, table.header.labels) if table.header else (blank, blank)
    counts = Counter(headings)
    columns = []
    for index, (heading, label) in enumerate(zip(headings, labels, strict=True)):
        position = offset + index + 1
        # The unit row tells equal headings apart, and keeps S11 in dB from passing for S11.
        name = label if counts[heading] > 1 or column_names.is_s_parameter(heading) else heading
        name = name or unnamed(position)
        column = Column(name, table.values[:, index], table.lines, position)
        column.unit = "" if index in table.percent else column_names.unit_of(label)
        column.aliases = (label,) if label not in ("", name) else ()
        column.aliases += table.header.aliases.get(index, ()) if table.header else ()
        column.faults = (table.faults[index],) if index in table.faults else ()
        empty = np.isnan(column.numbers)
        empty[table.written_nan.get(index, [])] = False
        if index in table.text:
            column.cells = np.array(table.text[index], dtype=object)
            words = empty & (column.cells != "")
            cause = f"the column {quote(name)} holds text, such as {{cell}}"
            column.add_fault(words, cause, _text_remedy(column, words))
            empty &= ~words
        if index in table.units:
            _take_units(column, table.units[index])
        columns.append(column.check_numbers(empty))
    return columns


def _take_units(column: Column, units: dict[int, str]) -> None:
    """A cell without a unit has that of the header, and none may contradict it."""
    stated = column.unit if column_names.UNIT.fullmatch(column.unit) else ""
    column.cell_units = np.where(np.isnan(column.numbers), np.array(None), np.array(stated, object))
    column.cell_units[list(units)] = list(units.values())
    others = {u for u in set(units.values()) if column_names.plain_unit(u) != column_names.plain_unit(stated)}
    if stated:
        cause = f"the header of {quote(column.name)} says {stated}, but this cell is {{cell}}"
        rows = np.array([unit in others for unit in column.cell_units])
        column.add_fault(rows, cause, "Nothing is converted: correct the header or the cell.")
    column.with_cell_unit()


def _percent_note(column: Column, row: int) -> Notice:
    value = column.numbers[row]
    text = f"The cells of {quote(column.name)} are percentages: {100 * value:.10g} % is read as {value:.10g}."
    return Notice(NOTE, text, "Do not divide it by 100.")


def _text_remedy(column: Column, words: np.ndarray) -> str:
    if not column.is_text:
        return f"Correct the cell, or {LEAVE_OUT}."
    if any(map(str.isdigit, column.values[np.argmax(words)])):
        return "Write plain numbers such as -1.25, without brackets, or use another column."
    return "Use a column of numbers."


def _frequency_columns(
    table: Table, columns: list[Column], offset: int, options: ReadOptions, data: DataFile
) -> list[int]:
    key = options.frequency
    if isinstance(key, str) and key.strip().lower() == "none":
        return []
    if key is not None:
        if isinstance(key, str) and key.isdecimal() and len(key) < 10:
            key = int(key)
        if isinstance(key, int) and not 1 <= key <= len(columns):
            cause = f"there is no column {key}: the table has {len(columns)}"
            raise RfuncError(cause, f"Correct {setting('frequency')}.", line=_header_line(table))
        # In every block the position counts from that block's first column.
        column = DataFile(data.name, "", None, table.lines, columns).find(
            key + offset if isinstance(key, int) else key
        )
        return [next(index for index, other in enumerate(columns) if other is column)]
    remedy = f"Name the column, such as {setting('frequency', '1')}, or say `none`."
    has_hertz = any(unit.lower() in UNITS for unit in table.units.get(table.key, {}).values())
    if table.header is None:
        if sum(not np.isnan(column.numbers).all() for column in columns) == 1 and not options.unit:
            return [table.key] if has_hertz else []
        cause = f"no header fits the table's {len(columns)} columns, so the frequency column is unknown"
        raise RfuncError(cause, f"{remedy} Give its `unit` (--unit) too.", line=_header_line(table))
    found = table.header.frequency_columns
    if not found and has_hertz:
        return [table.key]
    if not found and (options.unit or any(map(unit_in, table.header.labels))):
        text = "No header says frequency, so the rows are read as repeats."
        data.notices.append(Notice("no_frequency", text, remedy))
    return found


def _hertz(table: Table, index: int, column: Column, unit: str | None, options: ReadOptions) -> np.ndarray:
    if (
        (column.cells is not None or index in table.faults)
        and np.isnan(column.numbers).any()
        and column.damage
    ):
        raise column.damage
    line = _header_line(table)
    stated = (unit_in(table.header.labels[index]) if table.header else None) or unit
    remedy = f"Correct the unit in the header, or {setting('unit')}."
    by_row = {row: UNITS.get(each.lower(), "") for row, each in table.units.get(index, {}).items()}
    for row in (row for row, each in by_row.items() if not each):
        cause = f"{quote(table.text[index][row])} is not a frequency"
        raise RfuncError(cause, f"Correct it, or {setting('frequency')}.", line=int(table.lines[row]))
    beside = [UNITS.get(cell.lower()) for cell in table.text.get(index + 1, [])]
    if any(beside):  # a column of units, as in "50 | MHz"
        by_row = {row: each for row, each in enumerate(beside) if each}
    if not by_row:
        return in_hertz(column.values, settle_unit(stated, options.unit, line), table.lines, remedy)
    missing = next((row for row in range(len(table.lines)) if row not in by_row), None)
    if missing is not None:
        cause = "this frequency has no unit, though others in its column do"
        raise RfuncError(cause, "Write the unit on every row.", line=int(table.lines[missing]))
    return in_hertz(column.values, list(by_row.values()), table.lines, remedy)
