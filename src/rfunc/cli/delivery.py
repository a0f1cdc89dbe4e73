"""Handing a result to its files and to standard output."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from rfunc.cli import console
from rfunc.errors import RfuncError
from rfunc.report import destinations
from rfunc.report.formats import written

if TYPE_CHECKING:
    from rfunc.api.result import Result


def deliver(result: Result, formats: dict[str, str], table: str | None, strict: bool) -> None:
    """`formats` gives that of each destination. Every file is complete before any is replaced."""
    from rfunc.api.result import report_of

    report, files = report_of(result), dict(formats)
    shown = files.pop(destinations.STANDARD_OUTPUT, None)
    if shown == "xlsx" and console.is_terminal(sys.stdout):
        raise RfuncError("a workbook cannot be shown in a terminal", "Name a file, as in -o results.xlsx.")
    text = result.to_text(**console.layout(sys.stdout), warnings=False) if shown == "table" else ""
    destinations.save({path: written(report, format, table) for path, format in files.items()})
    console.write(text)
    for piece in written(report, shown, table) if shown and shown != "table" else ():
        console.write(piece)
    if "csv" in formats.values():
        if reason := result.why_empty(table):
            console.say(f"the {table} table is empty: {reason}.", "note")
    elif table:
        console.say("--table chooses the table of a CSV report; add --format csv to get it.", "note")
    if any(path.lower().endswith(".xml") and format == "table" for path, format in files.items()):
        console.say("this .xml file holds plain text: only `rfunc certificate` writes XML.", "note")
    for note in report.notes_on(formats.values()):
        console.say(note, "note")
    on_record = not {"table", "html", "json"}.isdisjoint(formats.values())
    console.conclude(report.findings, report.objections() if strict else (), on_record, report.draft)
