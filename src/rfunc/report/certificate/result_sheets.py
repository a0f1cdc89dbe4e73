"""A certificate as a workbook: one row for each frequency, and a sheet of its words."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from rfunc.laboratory.certification import Certified
from rfunc.laboratory.reported import Entry
from rfunc.notices import Findings
from rfunc.report.base import Cell, Sheet
from rfunc.report.certificate import wording
from rfunc.version import VERSION

_IN_THE_UNIT = ("estimate", "U", "low", "high", "lower limit", "upper limit")


def sheets(certified: Certified, findings: Findings) -> Iterator[Sheet]:
    draft = bool(findings.warnings)
    title = wording.title(certified.budget.certificate, draft)
    notice = [[Cell(wording.why_draft(findings), style="bad")]] * draft
    columns = dict(_columns(certified, draft))
    header = [Cell(name, style="header") for name in columns]
    rows = [*notice, header, *zip(*columns.values(), strict=True)]
    yield Sheet("certificate", rows, frozen=(len(notice) + 1, 1), banner=title)
    words = (
        [Cell(label, style="muted"), Cell(text, style="wrap")]
        for label, text in _words(certified, findings)
        if text
    )
    yield Sheet(
        "particulars", [[Cell(title, style="title")], *notice, *words], widths=(22, 110), banner=title
    )


def _columns(certified: Certified, draft: bool) -> Iterator[tuple[str, list[Cell]]]:
    budget = certified.budget
    if budget.frequencies is not None:
        whole = "0" if (budget.frequencies % 1 < 1e-3).all() else ""
        yield "frequency_hz", [Cell(hz, whole) for hz in budget.frequencies.tolist()]
    for output in budget.outputs:
        for row, name in enumerate(output.quantities, budget.rows(output).start):
            entries = certified.entries[name]
            fields = {field: [_cell(getattr(entry, field)) for entry in entries] for field in Entry._fields}
            if output.limits is None:
                del fields["verdict"]
            else:
                for field, limit in zip(("lower limit", "upper limit"), output.limits, strict=True):
                    if np.isfinite(limit).any():
                        values = np.broadcast_to(np.where(np.isinf(limit), np.nan, limit), budget.points)
                        fields[field] = list(map(Cell, values.tolist()))
            if name != output.quantities[0]:
                fields["r"] = [Cell(r, "0.000") for r in certified.result.correlation[row - 1, row].tolist()]
            for field, cells in fields.items():
                unit = f" ({output.unit})" if output.unit and field in _IN_THE_UNIT else ""
                yield f"{name} {field}".removesuffix(" estimate") + unit, cells
    yield "status", [Cell("draft" if draft else "final")] * budget.points


def _cell(value: Decimal | str | None) -> Cell:
    if not isinstance(value, Decimal):
        return Cell(value)
    decimals = -int(value.as_tuple().exponent)
    return Cell(float(value), f"0.{'0' * decimals}" if decimals > 0 else "0")


def _words(certified: Certified, findings: Findings) -> Iterator[tuple[str, str]]:
    budget, given = certified.budget, certified.budget.certificate
    yield from (("Warning", text) for text in findings.warnings)
    yield "Laboratory", ", ".join(wording.contact_lines(given.laboratory))
    yield from wording.particulars(certified)
    for output in budget.outputs:
        yield output.name, output.description
        yield output.name, " ".join(wording.coverage(certified, output))
        yield output.name, "" if output.limits is None else wording.decision_rule(certified, output)
    yield from (
        ("Remarks", line)
        for line in (*given.remarks.splitlines(), wording.evaluation(certified), wording.SCOPE)
    )
    yield from (("Treatment of the data", text) for text in findings.treatment)
    yield from (("Accepted warning", text) for text in findings.accepted)
    yield from (
        ("Authorised by", given.signatory),
        ("Date of issue", given.issued),
        ("Software", f"rfunc {VERSION}"),
    )
