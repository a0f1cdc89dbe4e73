"""The report of `rfunc inspect`: how a data file was read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from rfunc import readers
from rfunc.loading.data.labels import cells_of, listed
from rfunc.loading.data.points import Table
from rfunc.loading.file_on_its_own import Seen
from rfunc.notices import Findings
from rfunc.report import rounding
from rfunc.report.document import Column, Heading, Paragraph, Part, facts, filled
from rfunc.report.sections import notice_list
from rfunc.units import frequency_text
from rfunc.words import counted

_number = partial(rounding.exact, digits=7)
_MOST_LABELS = 6


def table(data: readers.DataFile) -> dict[str, np.ndarray]:
    """Every row of the file, with a complex column as two."""
    found = {"frequency_hz": np.full(len(data.lines), np.nan) if data.frequency is None else data.frequency}
    for column in data.columns:
        values = column.values
        parts = {".re": values.real, ".im": values.imag} if np.iscomplexobj(values) else {"": values}
        for suffix, part in parts.items():
            name = column.name + suffix
            while name in found:  # a header may read `S11.re` or `frequency_hz` itself
                name += "_"
            found[name] = part
    return found


def report(seen: Seen, findings: Findings) -> Iterator[Part]:
    data, skips = seen.rows, seen.source.options.skip_empty
    lines = seen.source.tables[0].data.lines
    impedances = dict.fromkeys(map(rounding.exact, data.reference_impedance or ()))
    ports = impedances if len(impedances) < 2 else map(rounding.exact, data.reference_impedance or ())
    yield Heading(data.name, 1)
    yield facts(
        [
            ("Format", data.format),
            (
                "Rows",
                f"{len(lines)}" + f", from line {lines.min()} to line {lines.max()}" * bool(lines.any()),
            ),
            *_frequencies(data, "groups" if seen.source.group_by else "rows"),
            ("Reference", f"{', '.join(ports)} ohm" if impedances else ""),
            ("Uncertainty", "stated in the file, for use with from:" if data.stated_covariance else ""),
        ]
    )
    columns = data.columns
    yield filled(
        [
            Column("Column", [column.name for column in columns], "text"),
            Column("No.", [str(column.position or "") for column in columns]),
            Column("Kind", [_kind(column) for column in columns], "text"),
            Column("Unit", [column.unit for column in columns], "text"),
            Column("First value", [_first(column) for column in columns]),
            Column("Range", [_range(column) for column in columns]),
            Column("Readings", [_readings(data, column) if skips else "" for column in columns]),
        ]
    )
    for column in columns:
        if problem := column.damage if skips else column.problem:
            line = f"line {problem.line}: " if problem.line else ""
            if not column.is_text:
                yield Paragraph(f"{column.name} cannot be used: {line}{problem.cause}.", "doubt")
        elif column.placeholder:
            yield Paragraph(f"{column.name} is a placeholder, not a measurement: zero or -200 dB.", "doubt")
    yield from notice_list.on_record(findings)


def _readings(data: readers.DataFile, column: readers.Column) -> str:
    """How many it has at each frequency."""
    if column.is_text:
        return ""
    table = Table(data)
    filled = np.isfinite(table.find(column.name).numbers)
    return rounding.span(np.bincount(table.points, filled), rounding.count)


def _frequencies(data: readers.DataFile, repeat: str) -> list[tuple[str, str]]:
    table = Table(data)
    points, repeats = table.grid, table.counts
    if points is None:
        return [("Frequencies", "none")]
    extent = f"{rounding.span(points, frequency_text)}, {counted(len(points), 'point')}"
    steps = np.diff(points)
    if len(steps) > 1 and np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        extent += f" in steps of {frequency_text(steps.mean())}"
    rows = rounding.span(repeats.astype(float), rounding.count)
    return [
        ("Frequencies", extent),
        ("Repeats", "none" if rows == "1" else f"{rows} {repeat} at each frequency"),
    ]


def _kind(column: readers.Column) -> str:
    return "text" if column.is_text else "complex" if np.iscomplexobj(column.values) else "real"


def _first(column: readers.Column) -> str:
    value = column.values[0]
    if column.is_text:
        return str(value) if len(str(value)) <= 24 else str(value)[:21] + "..."
    if np.iscomplexobj(value) and np.isfinite(value):
        return f"{_number(value.real)}{'-' if value.imag < 0 else '+'}{_number(abs(value.imag))}j"
    return _number(abs(value) if np.iscomplexobj(value) else value)


def _range(column: readers.Column) -> str:
    if column.is_text:
        values = cells_of(column)
        return listed(values) if len(set(values)) <= _MOST_LABELS and len(listed(values)) <= 30 else ""
    if np.iscomplexobj(column.values):
        return "|z| " + rounding.span(np.abs(column.values), partial(rounding.exact, digits=4))
    return rounding.span(column.values, _number)
