"""The report of `rfunc inspect`: how a data file was read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from rfunc import readers
from rfunc.report import rounding
from rfunc.report.document import Column, Heading, Paragraph, Part, counted, facts, filled
from rfunc.units import frequency_text

_number = partial(rounding.exact, digits=7)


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


def report(data: readers.DataFile) -> Iterator[Part]:
    impedances = dict.fromkeys(map(rounding.exact, data.reference_impedance or ()))
    ports = impedances if len(impedances) < 2 else map(rounding.exact, data.reference_impedance or ())
    yield Heading(data.name, 1)
    yield facts(
        [
            ("Format", data.format),
            ("Rows", f"{len(data.lines)}, from line {data.lines.min()} to line {data.lines.max()}"),
            *_frequencies(data.frequency),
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
        ]
    )
    for column in columns:
        if column.problem:
            line = f"line {column.problem.line}: " if column.problem.line else ""
            if not column.is_text:
                yield Paragraph(f"{column.name} cannot be used: {line}{column.problem.cause}.", "doubt")
        elif column.placeholder:
            yield Paragraph(f"{column.name} is a placeholder, not a measurement: zero or -200 dB.", "doubt")


def _frequencies(frequency: np.ndarray | None) -> list[tuple[str, str]]:
    if frequency is None:
        return [("Frequencies", "none")]
    points, repeats = np.unique(frequency, return_counts=True)
    extent = f"{rounding.span(points, frequency_text)}, {counted(len(points), 'point')}"
    steps = np.diff(points)
    if len(steps) > 1 and np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        extent += f" in steps of {frequency_text(steps.mean())}"
    rows = rounding.span(repeats.astype(float), rounding.count)
    return [("Frequencies", extent), ("Repeats", "none" if rows == "1" else f"{rows} rows at each frequency")]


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
        return ""
    if np.iscomplexobj(column.values):
        return "|z| " + rounding.span(np.abs(column.values), partial(rounding.exact, digits=4))
    return rounding.span(column.values, _number)
