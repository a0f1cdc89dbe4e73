"""Warnings, accepted warnings and notes, as every report shows them."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.notices import Findings
from rfunc.report.document import Heading, Paragraph, Part
from rfunc.words import counted


def objections(findings: Findings) -> list[str]:
    return [counted(len(findings.warnings), "warning")] if findings.warnings else []


def count(findings: Findings) -> str:
    """For a report whose warnings go to standard error."""
    return f"{len(findings.warnings)}, given separately" if findings.warnings else ""


def on_record(findings: Findings) -> Iterator[Part]:
    """What belongs to the result wherever it goes: how the data were treated, and what was accepted."""
    if findings.treatment:
        yield Heading("Treatment of the data", 3)
        yield from (Paragraph(text) for text in findings.treatment)
    if findings.accepted:
        yield Heading(counted(len(findings.accepted), "accepted warning"), 3)
        yield from (Paragraph(text) for text in findings.accepted)


def warnings_and_notes(findings: Findings) -> Iterator[Part]:
    if findings.warnings:
        yield Heading(counted(len(findings.warnings), "warning"))
        yield from (Paragraph(text, "doubt") for text in findings.warnings)
    if findings.notes:
        yield Heading(counted(len(findings.notes), "note"), 3)
        yield from (Paragraph(text, "muted") for text in findings.notes)
