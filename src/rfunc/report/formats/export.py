"""Tables for programs: CSV, JSON and Python rows, at full precision."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from rfunc.notices import Findings
from rfunc.report.base import Report, Table
from rfunc.report.characters import printable
from rfunc.report.tables.plain_values import plain

FORMAT_VERSION = 1

# Where a spreadsheet would start a formula. In much of Europe it also starts a new cell at a semicolon.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")
_ROWS_AT_ONCE = 10_000  # bounds the memory that the cells' texts take


def write_csv(report: Report, table: str) -> Iterator[bytes]:
    return map(str.encode, _csv_pieces(report.printed(table)))


def write_json(report: Report, table: str) -> Iterator[bytes]:
    tables = ((name, report.table_parts(name, matrices=True)) for name in report.table_names)
    return map(str.encode, _json_pieces(tables, report.findings, report.provenance))


def to_csv(table: Table) -> str:
    return "".join(_csv_pieces(table))


def to_json(tables: Iterable[tuple[str, Table]], findings: Findings, provenance: dict[str, Any]) -> str:
    return "".join(_json_pieces(((name, [table]) for name, table in tables), findings, provenance))


def _csv_pieces(table: Table) -> Iterator[str]:
    yield ",".join(map(_csv_cell, table)) + "\n"
    for cells in _texts(table, _csv_cell):
        yield "\n".join(map(",".join, cells)) + "\n"


def _json_pieces(
    tables: Iterable[tuple[str, Iterable[Table]]], findings: Findings, provenance: dict[str, Any]
) -> Iterator[str]:
    """Valid to a strict parser, in ASCII, with one row to a line."""
    yield f'{{\n "rfunc": {FORMAT_VERSION},\n "tables": {{'
    for number, (name, parts) in enumerate(tables):
        yield "," * bool(number) + f'\n  "{name}": ['
        comma = ""
        for part in parts:
            line = "\n    {" + ", ".join(f'"{column}": %s' for column in part) + "}"
            for cells in _texts(part, _json_cell):
                yield comma + ",".join(map(line.__mod__, cells))
                comma = ","
        yield "\n  ]" if comma else "]"
    record = {"warnings": findings.warnings, "notes": findings.all_notes, "provenance": provenance}
    yield f"\n }},{json.dumps(plain(record), indent=1, allow_nan=False)[1:]}\n"


def rows(table: Table) -> list[dict[str, Any]]:
    columns = [_values(column) for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def _values(column: np.ndarray) -> list[Any]:
    if column.dtype == object:
        return column.tolist()
    if column.ndim == 1:
        return np.where(np.isnan(column), np.array(None), (column + 0.0).astype(object)).tolist()
    absent = np.isnan(column).any(axis=(1, 2)).tolist()
    return [None if gap else matrix for gap, matrix in zip(absent, (column + 0.0).tolist(), strict=True)]


def _texts(table: Table, cell: Callable[[Any], str]) -> Iterator[Iterator[tuple[str, ...]]]:
    """The text of each row's cells, some thousands of rows at a time."""
    for start in range(0, len(next(iter(table.values()))), _ROWS_AT_ONCE):
        columns = (_column_texts(column[start : start + _ROWS_AT_ONCE], cell) for column in table.values())
        yield zip(*columns, strict=True)


def _column_texts(column: np.ndarray, cell: Callable[[Any], str]) -> list[str]:
    """Most columns repeat themselves, so each distinct value is formatted once."""
    if column.dtype == object:
        values = column.tolist()
        return list(map({value: cell(value) for value in set(values)}.__getitem__, values))
    if column.ndim == 3:
        entries = zip(*(_column_texts(entry, cell) for entry in column.reshape(-1, 4).T), strict=True)
        return ["null" if "null" in four else "[[{}, {}], [{}, {}]]".format(*four) for four in entries]
    distinct, index = np.unique(column + 0.0, return_inverse=True)  # adding zero turns -0.0 into 0.0
    texts = np.array(list(map(repr, distinct.tolist())), object)
    for special in np.flatnonzero(~np.isfinite(distinct)):
        texts[special] = cell(float(distinct[special]))
    return texts[index].tolist()


def _csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if plain(value) is None else str(value)
    text = _FORMULA.sub(r"\1'", printable(value))
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"]', text) else text


def _json_cell(value: Any) -> str:
    return json.dumps(plain(value))
