"""A certificate for people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.laboratory.certification import Certified
from rfunc.laboratory.reported import Entry
from rfunc.notices import Findings
from rfunc.report import rounding
from rfunc.report.certificate import wording
from rfunc.report.document import Column, Figure, Heading, Paragraph, Part, facts, filled
from rfunc.report.sections import notice_list
from rfunc.report.sections.overview import frequency_column
from rfunc.report.sections.verdicts import verdict_column
from rfunc.version import VERSION


def brief(certified: Certified, findings: Findings, warnings: bool) -> Iterator[Part]:
    given = certified.budget.certificate
    yield from _head(certified, findings)
    laboratory = ("Laboratory", ", ".join(wording.contact_lines(given.laboratory)))
    pairs = [
        laboratory,
        *wording.particulars(certified),
        ("Authorised by", given.signatory),
        ("Date of issue", given.issued),
    ]
    if any(value for _, value in pairs):
        yield facts(pairs)
    yield from _body(certified, findings)
    if warnings:
        yield from notice_list.warnings_and_notes(findings)


def full(certified: Certified, findings: Findings) -> Iterator[Part]:
    yield from _head(certified, findings)
    yield from (Paragraph(text, "doubt") for text in findings.warnings)
    yield facts(wording.particulars(certified, absent="not stated"))
    yield from _body(certified, findings)
    yield Paragraph(f"{wording.SCOPE} It was computed with rfunc {VERSION}.", "muted")


def _head(certified: Certified, findings: Findings) -> Iterator[Part]:
    yield Heading(wording.title(certified.budget.certificate, bool(findings.warnings)), 1)
    if findings.warnings:
        yield Paragraph(wording.why_draft(findings), "bad")


def _body(certified: Certified, findings: Findings) -> Iterator[Part]:
    for output in certified.budget.outputs:
        yield from _output(certified, output)
    yield Heading("Remarks")
    yield from (Paragraph(line) for line in certified.budget.certificate.remarks.splitlines())
    yield Paragraph(wording.evaluation(certified))
    yield from notice_list.on_record(findings)


def _output(certified: Certified, output: Output) -> Iterator[Part]:
    budget = certified.budget
    description = f": {output.description}" if output.description else ""
    unit = f", in {output.unit}" if output.unit else ""
    yield Heading(f"{output.name}{description}{unit}")
    yield Paragraph(" ".join(wording.coverage(certified, output)))
    if output.limits is not None:
        yield Paragraph(
            f"{wording.decision_rule(certified, output)} {_tally(certified.entries[output.name])}"
        )
    yield Figure("certified:results", (certified, output))

    columns = [] if budget.frequencies is None else [frequency_column(budget)]
    for name, part in zip(output.quantities, (", real part", ", imaginary part"), strict=False):
        # Over the columns, so that every page of a long table says what it holds.
        group = f"{output.name}{part * output.is_complex}{unit}"
        columns += _columns(certified, output, certified.entries[name], group)
    if output.is_complex:
        row = budget.rows(output).start
        correlations = certified.result.correlation[row, row + 1].tolist()
        columns.append(Column("r", list(map(rounding.correlation, correlations))))
    if output.limits is not None:
        limits = np.broadcast_to(np.where(np.isinf(output.limits), np.nan, output.limits), (2, budget.points))
        for header, values in zip(("Lower limit", "Upper limit"), limits.tolist(), strict=True):
            columns.append(Column(header, list(map(rounding.exact, values)), "point"))
        columns.append(verdict_column([entry.verdict for entry in certified.entries[output.name]]))
    yield filled(columns)


def _columns(certified: Certified, output: Output, entries: list[Entry], group: str) -> Iterator[Column]:
    def column(header: str, field: str) -> Column:
        return Column(header, [_text(getattr(entry, field)) for entry in entries], "point", group)

    yield Column("Estimate", [_text(entry.estimate) or "no result" for entry in entries], "point", group)
    yield column("U", "U")
    if not certified.check:
        yield from (column("Low", "low"), column("High", "high"))
    yield column("k", "k")
    if not wording.common_p(certified, output):
        yield Column("p", [wording.percent(entry.p) if entry.p else "" for entry in entries], "point", group)
    if any(entry.basis in ("cmc", "reference") for entry in entries):
        yield Column("Basis", [entry.basis for entry in entries], "text", group)


def _text(number: Decimal | None) -> str:
    return "" if number is None else f"{number:f}"


def _tally(entries: list[Entry]) -> str:
    counts = Counter(entry.verdict or "no verdict" for entry in entries)
    if len(entries) == 1:
        return ""
    return (
        "Result: "
        + ", ".join(f"{word} at {count}" for word, count in counts.most_common())
        + f" of {len(entries)} frequencies."
    )
