"""Tables for programs: CSV, JSON and Python rows, at full precision."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from rfunc.notices import Findings
from rfunc.report.base import Report
from rfunc.report.characters import printable
from rfunc.report.tables.plain_values import plain

FORMAT_VERSION = 1

# Where a spreadsheet would start a formula. In much of Europe it also starts a new cell at a semicolon.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")
_ROWS_AT_ONCE = 50_000  # bounds the memory that the cells' texts take


def write_csv(report: Report, table: str) -> Iterator[bytes]:
    yield to_csv(report.printed(table)).encode()


def write_json(report: Report, table: str) -> Iterator[bytes]:
    tables = ((name, report.table(name, matrices=True)) for name in report.table_names)
    yield to_json(tables, report.findings, report.provenance).encode()


def to_csv(table: Mapping[str, np.ndarray]) -> str:
    header = ",".join(map(_csv_cell, table))
    parts = ("\n".join(map(",".join, cells)) for cells in _texts(table, _csv_cell))
    return "\n".join([header, *parts, ""])


def to_json(
    tables: Iterable[tuple[str, Mapping[str, np.ndarray]]], findings: Findings, provenance: dict[str, Any]
) -> str:
    """Valid to a strict parser, in ASCII, with one row to a line."""
    texts = []
    for name, table in tables:
        line = "\n    {" + ", ".join(f'"{column}": %s' for column in table) + "}"
        body = ",".join(",".join(map(line.__mod__, cells)) for cells in _texts(table, _json_cell))
        texts.append(f'\n  "{name}": [{body}\n  ]' if body else f'\n  "{name}": []')
    record = {"warnings": findings.warnings, "notes": findings.all_notes, "provenance": provenance}
    rest = json.dumps(plain(record), indent=1, allow_nan=False)
    return f'{{\n "rfunc": {FORMAT_VERSION},\n "tables": {{{",".join(texts)}\n }},{rest[1:]}\n'


def rows(table: Mapping[str, np.ndarray]) -> list[dict[str, Any]]:
    columns = [_values(column) for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def _values(column: np.ndarray) -> list[Any]:
    if column.dtype == object:
        return column.tolist()
    if column.ndim == 1:
        return np.where(np.isnan(column), np.array(None), (column + 0.0).astype(object)).tolist()
    absent = np.isnan(column).any(axis=(1, 2)).tolist()
    return [None if gap else matrix for gap, matrix in zip(absent, (column + 0.0).tolist(), strict=True)]


def _texts(
    table: Mapping[str, np.ndarray], cell: Callable[[Any], str]
) -> Iterator[Iterator[tuple[str, ...]]]:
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
